//go:build unix && !(darwin || freebsd || netbsd)

package cache

import "syscall"

func changeTime(stat *syscall.Stat_t) *syscall.Timespec { return &stat.Ctim }
