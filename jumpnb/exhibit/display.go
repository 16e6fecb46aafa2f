package exhibit

import (
	"fmt"
	"os"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/pipe"
)

// Sink receives notebook output: content by MIME type, and an id if the output
// replaces an earlier one with the same id. An image comes in base64.
type Sink func(content map[string]string, id string) error

var display struct {
	sync.Mutex
	sink Sink
}

// SetSink sends all output to sink. A cell that also imports GoNB's gonbui
// package must route output through it, since the kernel's pipe takes one writer.
func SetSink(sink Sink) {
	display.Lock()
	defer display.Unlock()
	display.sink = sink
}

// send reports whether there is a notebook to display in.
func send(content map[string]string, id string) (bool, error) {
	display.Lock()
	defer display.Unlock()
	if display.sink == nil && pipe.Present() {
		display.sink = pipe.Send
	}
	if display.sink == nil {
		return false, nil
	}
	return true, display.sink(content, id)
}

// show sends each display to the notebook or, outside one, prints the text.
func show(text string, displays ...map[string]string) {
	for _, content := range displays {
		if shown, err := send(content, ""); err != nil {
			showFailure(fmt.Errorf("cannot display in the notebook: %w", err))
		} else if !shown {
			fmt.Println(text)
			return
		}
	}
}

// showFailure ends the program, since only an exit status fails a cell.
func showFailure(err error) {
	fmt.Fprintln(os.Stderr, "Error:", err)
	os.Exit(1)
}

// Check fails the cell with a plain message if err is not nil.
func Check(err error) {
	if err != nil {
		showFailure(err)
	}
}
