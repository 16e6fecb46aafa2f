package exhibit

import (
	"encoding/base64"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// Figure is a grid of panels under one title.
type Figure struct {
	Caption
	// Columns is the number of panels side by side. The default is 1.
	Columns int
	// Width and PanelHeight default to 6.5 inches and a height that suits the grid.
	Width, PanelHeight vg.Length

	panels []*Panel
	look   look
}

// NewFigure returns the figure that fill makes, or one that carries fill's error.
func NewFigure(title string, fill func(f *Figure) error) *Figure {
	f := &Figure{Caption: Caption{Title: title}}
	f.Fail(fill(f))
	return f
}

// Panels returns the gonum plots, in reading order, for restyling before Show or Save.
func (f *Figure) Panels() []*plot.Plot {
	plots := make([]*plot.Plot, len(f.panels))
	for i, p := range f.panels {
		plots[i] = p.plot
	}
	return plots
}

// Bare returns the figure without its title and note, for a paper that sets
// its own caption. The mark of simulated data stays.
func (f *Figure) Bare() *Figure {
	bare := *f
	bare.Title, bare.Notes, bare.Diagnostics = "", nil, nil
	return &bare
}

// Save writes the figure in the format that the extension names.
func (f *Figure) Save(path string) error { return save(path, f.Render) }

// Show displays the figure in a notebook. Outside one, it prints the caption.
func (f *Figure) Show() {
	Check(f.err)
	once := f.withoutRepeats()
	if f.Notice != "" {
		text := Plain(f.heading()) + "\n" + Plain(f.Notice) + "\n"
		show(text, map[string]string{"text/html": f.framed("", nil), "text/plain": text})
		return
	}
	// A PNG of its own shows in every viewer. The note stays text.
	titled := f.Bare()
	titled.Title = f.Title
	image, err := titled.render("png", inlineDPI)
	Check(err)
	title, foot := Plain(f.heading()), once.textFoot(nil)
	displays := []map[string]string{{"image/png": base64.StdEncoding.EncodeToString(image), "text/plain": title}}
	if foot != "" {
		displays = append(displays, map[string]string{"text/html": frame + once.htmlFoot(nil) + "</div>\n", "text/plain": strings.TrimPrefix(foot, "\n")})
	}
	show(title+foot, displays...)
}

// LaTeX returns a float that shows the image file, as saved from Bare, with the figure's title and note.
func (f *Figure) LaTeX(image string) ([]byte, error) {
	if plain, _ := regexp.MatchString(`^[\w ./+-]+$`, image); !plain {
		return nil, fmt.Errorf("LaTeX cannot safely include %q: name the file with letters, digits and . / + - _", image)
	}
	body, note := `\includegraphics{`+image+"}\n", f.FullNote()
	if f.Notice != "" {
		body, note = latexParagraph(f.Notice, captionSize, articleWidth)+"\n", ""
	}
	return []byte("% Needs \\usepackage{caption,graphicx}\n\\begin{figure}[htbp]\n\\centering\\emergencystretch=\\linewidth\n" + body +
		f.latexCaption(articleWidth) + latexNote(note, articleWidth) + "\\end{figure}\n"), f.err
}

// Render returns the figure as "png", "svg" or "pdf", or its numbers as "csv".
func (f *Figure) Render(format string) ([]byte, error) {
	if format == "csv" {
		return f.Data().Render(format)
	}
	return f.render(format, printDPI)
}

func (f *Figure) render(format string, dpi int) (content []byte, err error) {
	if f.err != nil {
		return nil, f.err
	}
	for _, p := range f.panels {
		err = errors.Join(err, p.err)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", Plain(f.Title), err)
	}
	defer func() {
		// gonum/plot panics on a restyling that it cannot draw, such as a log axis through zero.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s cannot be drawn: %v", Plain(f.Title), cause)
		}
	}()
	page := f.layOut()
	return encode(format, page.width, page.height, dpi, page.draw)
}
