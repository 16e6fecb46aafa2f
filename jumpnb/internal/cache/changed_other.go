//go:build !unix

package cache

import "time"

// inode has no change time to go by, so every file counts as just changed, and is read again.
func inode(string) (id string, changed time.Time) { return "", time.Now() }
