//go:build unix

package cache

import (
	"fmt"
	"syscall"
	"time"
)

// inode identifies the file behind a path, and gives its change time, which no copy or edit can set back.
func inode(path string) (id string, changed time.Time) {
	var stat syscall.Stat_t
	if syscall.Stat(path, &stat) != nil {
		return "", time.Now()
	}
	return fmt.Sprint(stat.Dev, stat.Ino), time.Unix(changeTime(&stat).Unix())
}
