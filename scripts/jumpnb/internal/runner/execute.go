package runner

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/host"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
)

const (
	// grace is how long an interrupted cell has before it is killed, as in GoNB.
	grace = 5 * time.Second
	// mostText is how much of a cell's standard output, and of its standard error, is kept.
	mostText = 16 << 20
)

// outputs collects what a cell shows, in order.
type outputs struct {
	all  []*ipynb.Output
	byID map[string]int
}

func (o *outputs) write(stream, text string) {
	if text == "" {
		return
	}
	if n := len(o.all); n > 0 && o.all[n-1].Stream == stream {
		*o.all[n-1].Text += ipynb.Text(text)
	} else {
		o.all = append(o.all, ipynb.Stream(stream, text))
	}
}

func (o *outputs) display(content map[string]string, id string) {
	if i, seen := o.byID[id]; seen {
		o.all[i] = ipynb.Display(content)
		return
	}
	if o.byID == nil {
		o.byID = map[string]int{}
	}
	if id != "" {
		o.byID[id] = len(o.all)
	}
	o.all = append(o.all, ipynb.Display(content))
}

// list leaves out displays that ended empty, as a finished progress bar does.
func (o *outputs) list() (kept []*ipynb.Output) {
	for _, output := range o.all {
		empty := output.Type == "display_data"
		for kind := range output.Data {
			empty = empty && output.Data.Text(kind) == ""
		}
		if !empty {
			kept = append(kept, output)
		}
	}
	return kept
}

// stream is a file that stands in for standard output or error. Unlike a pipe,
// it can be read up to the very moment of a display, which keeps the two in order.
type stream struct {
	name string
	file *os.File
	read int64
}

func (s *stream) drain(out *outputs) {
	text, _ := io.ReadAll(io.NewSectionReader(s.file, s.read, mostText-s.read)) // what was read stands
	s.read += int64(len(text))
	if s.name == "stderr" {
		text = []byte(pointAtCells(string(text)))
	}
	if out.write(s.name, string(text)); len(text) > 0 && s.read == mostText {
		out.write("stderr", fmt.Sprintf("\n[%s was cut at %d MB]\n", s.name, mostText>>20))
	}
}

// execute runs one process to its end and collects its outputs.
func (s *session) execute(argv []string, out *outputs) error {
	streams := []*stream{{name: "stdout"}, {name: "stderr"}}
	for _, stream := range streams {
		var err error
		if stream.file, err = os.CreateTemp(s.scratch, stream.name); err != nil {
			return err
		}
		defer stream.file.Close()
	}
	drain := func() {
		for _, stream := range streams {
			stream.drain(out)
		}
	}
	displays, cellDisplays, err := os.Pipe()
	if err != nil {
		return err
	}
	defer displays.Close()
	cellReplies, replies, err := os.Pipe()
	if err != nil {
		return errors.Join(err, cellDisplays.Close())
	}
	defer cellReplies.Close()

	command := exec.CommandContext(s.ctx, argv[0], argv[1:]...)
	command.Dir, command.Stdout, command.Stderr = s.dir, streams[0].file, streams[1].file
	command.ExtraFiles = []*os.File{cellDisplays, cellReplies}
	command.Env = append(command.Environ(), host.DisplayPipe+"=/dev/fd/3", host.ReplyPipe+"=/dev/fd/4", "GONB_DIR="+s.dir, "GONB_TMP_DIR="+s.scratch)
	command.Env = slices.Concat(command.Env, []string{fmt.Sprint(host.CellNumber, "=", s.cell)}, s.env)
	command.Cancel, command.WaitDelay = func() error { return command.Process.Signal(os.Interrupt) }, grace

	served := make(chan error)
	go func() {
		next := time.Now().Add(3 * time.Second)
		err := host.Serve(displays, replies, func(content map[string]string, id string) {
			drain()
			out.display(content, id)
			if text := content["text/plain"]; id != "" && text != "" && !strings.Contains(text, "\n") && time.Now().After(next) {
				s.progress(text)
				next = time.Now().Add(3 * time.Second)
			}
		})
		// After a garbled message, the cell must find the pipes neither full nor silent.
		replies.Close()
		_, _ = io.Copy(io.Discard, displays)
		served <- err
	}()
	err = command.Run()
	cellDisplays.Close()
	_ = displays.SetReadDeadline(time.Now().Add(2 * time.Second)) // a process that the cell left behind may hold the pipe
	garbled := <-served
	drain()
	if garbled != nil && !errors.Is(garbled, os.ErrDeadlineExceeded) {
		err = cmp.Or(err, fmt.Errorf("its display could not be read (%w): use --kernel", garbled))
	}
	return err
}
