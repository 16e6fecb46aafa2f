package main

import (
	"fmt"
	"io"
	"os"
	"sync"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/host"
)

// report prints for jobs that run side by side, and counts their failures.
type report struct {
	mu       sync.Mutex
	command  *cobra.Command
	failures int
	// brief counts the files that are written, in place of listing them.
	brief bool
	files int
}

func (r *report) result(line string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	fmt.Fprintln(r.command.OutOrStdout(), line)
}

// wrote lists a file.
func (r *report) wrote(path string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.files++; !r.brief {
		fmt.Fprintln(r.command.OutOrStdout(), path)
	}
}

func (r *report) write(path string, content []byte) error {
	if err := host.WriteFile(path, content); err != nil {
		return err
	}
	r.wrote(path)
	return nil
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	if !ok {
		return false
	}
	info, err := file.Stat()
	return err == nil && info.Mode()&os.ModeCharDevice != 0
}

func (r *report) remark(format string, args ...any) {
	r.mu.Lock()
	defer r.mu.Unlock()
	fmt.Fprintf(r.command.ErrOrStderr(), format+"\n", args...)
}

func (r *report) fail(what string, err error) {
	r.remark("%s failed: %v", what, err)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.failures++
}

func (r *report) err() error {
	switch r.failures {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("1 failure, reported above")
	}
	return fmt.Errorf("%d failures, reported above", r.failures)
}
