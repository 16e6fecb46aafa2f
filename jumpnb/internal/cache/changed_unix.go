//go:build unix

package cache

import (
	"fmt"
	"time"

	"golang.org/x/sys/unix"
)

// inode identifies the file behind a path, and gives its change time, which no copy or edit can set back.
func inode(path string) (id string, changed time.Time) {
	var stat unix.Stat_t
	if unix.Stat(path, &stat) != nil {
		return "", time.Now()
	}
	return fmt.Sprint(stat.Dev, stat.Ino), time.Unix(stat.Ctim.Unix())
}
