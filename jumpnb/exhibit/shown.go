package exhibit

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
	"github.com/jumprisk/jumprisk/jumpnb/internal/pipe"
)

// shownHere holds the diagnostics that this cell has displayed.
var shownHere sync.Map

// withoutRepeats points each diagnostic that the notebook has displayed already
// to the exhibit that has it. Cells are processes, so the record lies in the
// kernel's folder. A cell that runs again replaces its output, and so keeps its own.
func (c Caption) withoutRepeats() Caption {
	dir := os.Getenv(pipe.KernelFolder)
	if dir == "" {
		return c
	}
	c.Diagnostics = slices.Clone(c.Diagnostics)
	owner := os.Getenv(pipe.CellNumber) + "\n" + c.Title
	for i, d := range c.Diagnostics {
		path := filepath.Join(dir, "jumpnb-shown", fmt.Sprintf("%x", sha256.Sum256([]byte(d.Text))))
		_, inThisCell := shownHere.LoadOrStore(path, true)
		first, err := os.ReadFile(path)
		if err != nil {
			_ = atomicfile.WriteDisposable(path, []byte(owner)) // without a record it is only repeated
		} else if inThisCell || string(first) != owner {
			_, title, _ := strings.Cut(string(first), "\n")
			c.Diagnostics[i].Text = d.pointerTo(title)
		}
	}
	return c
}

func (d Diagnostic) pointerTo(title string) string {
	const opening = 5
	start := words(d.Text)
	if len(start) <= opening+2 {
		return d.Text
	}
	if number := exhibitNumber().FindString(title); number != "" {
		title = strings.TrimSuffix(number, ". ")
	} else {
		title = "“" + title + "”"
	}
	return strings.Join(start[:opening], " ") + " … (in full under " + title + ")"
}
