// Package host is for programs that run notebooks and studies, such as the
// jumpnb command. A notebook has no use for it.
package host

import (
	"io"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
	"github.com/jumprisk/jumprisk/jumpnb/internal/parallel"
	"github.com/jumprisk/jumprisk/jumpnb/internal/pipe"
)

// The environment variables that give a cell the paths of its two pipes.
const (
	DisplayPipe = pipe.Out
	ReplyPipe   = pipe.Back
)

// CellNumber is the variable that tells a cell its number.
const CellNumber = pipe.CellNumber

// Serve is the kernel's end of GoNB's display protocol. It hands show each
// display, by MIME type, until the cell closes its pipe. A display with the id
// of an earlier one replaces it.
func Serve(displays io.Reader, replies io.Writer, show func(content map[string]string, id string)) error {
	return pipe.Serve(displays, replies, show)
}

// WriteFile replaces a file whole or not at all, making its folder if need be.
func WriteFile(path string, content []byte) error { return atomicfile.Write(path, content) }

// Parallel calls job(0) to job(n-1) on all cores, starting them in order, and waits for all.
func Parallel(n int, job func(i int)) { parallel.For(n, job) }
