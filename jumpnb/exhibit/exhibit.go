package exhibit

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
)

// Exhibit is a *Table or a *Figure.
type Exhibit interface {
	// Show displays the exhibit in a notebook, or prints it outside one. If the
	// exhibit failed, Show displays why and ends the program, which fails the cell.
	Show()
	// Save writes the exhibit in the format that the extension names.
	Save(path string) error
	// Err returns the reason why the exhibit could not be made, if it failed.
	Err() error
}

// Caption is what tables and figures have in common.
type Caption struct {
	Title string
	// Notes say what this is and give the data, in two or three sentences.
	Notes []string
	// Diagnostics hold what does not fit in a note.
	Diagnostics []Diagnostic
	// Simulated puts a mark on the exhibit's face, in every format.
	Simulated bool
	// Notice stands in place of the content when an input is missing or too short. That is no failure.
	Notice string

	label string
	err   error
}

// Unavailable is an error that says what input an exhibit lacks.
type Unavailable interface {
	error
	Unavailable()
}

// Fail records why there is no content: as the Notice if err is or wraps an
// Unavailable, and as the exhibit's error otherwise.
func (c *Caption) Fail(err error) {
	if _, ok := errors.AsType[Unavailable](err); ok {
		c.Notice = Literal("Not available: " + err.Error() + ".")
	} else if err != nil {
		c.err = fmt.Errorf("%s: %w", Plain(c.Title), err)
	}
}

// Err returns the reason why the exhibit could not be made, if it failed.
func (c *Caption) Err() error { return c.err }

// Note adds a sentence, formatted as by fmt.Sprintf.
func (c *Caption) Note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// copied returns a caption that can be changed without changing c.
func (c Caption) copied() Caption {
	c.Notes, c.Diagnostics = slices.Clone(c.Notes), slices.Clone(c.Diagnostics)
	for i := range c.Diagnostics {
		c.Diagnostics[i].About = slices.Clip(c.Diagnostics[i].About)
	}
	return c
}

// refuse fails an exhibit that has not failed already.
func (c *Caption) refuse(format string, args ...any) {
	if c.err == nil {
		c.Fail(fmt.Errorf(format, args...))
	}
}

const simulatedMark = "[simulated data]"

func (c *Caption) heading() string {
	if c.Simulated {
		return strings.TrimSpace(c.Title + " " + simulatedMark)
	}
	return c.Title
}

func save(path string, render func(format string) ([]byte, error)) error {
	content, err := render(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if err != nil {
		return fmt.Errorf("cannot save %s: %w", path, err)
	}
	return atomicfile.Write(path, content)
}
