// Package xlsx streams the sheets of an Excel workbook. A spreadsheet library
// would be linked into every notebook cell, and holds far more in memory.
package xlsx

import (
	"archive/zip"
	"encoding/xml"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
)

// The limits of the parts that are held in memory, unpacked.
const (
	MaxTexts = 256 << 20
	MaxIndex = 32 << 20 // the list of sheets, and the styles
)

// workbook is the parts of an archive, by their names in lower case.
type workbook map[string]*zip.File

const mainPart = "xl/workbook.xml"

func partsOf(archive *zip.Reader) workbook {
	parts := workbook{}
	for _, f := range archive.File {
		parts[strings.ToLower(strings.TrimPrefix(strings.ReplaceAll(f.Name, `\`, "/"), "/"))] = f
	}
	return parts
}

// Is reports whether an archive is a workbook.
func Is(archive *zip.Reader) bool { return partsOf(archive)[mainPart] != nil }

// open checks a part's stated size, which package zip holds it to.
func (w workbook) open(name string, limit uint64) (io.Reader, error) {
	f := w[strings.ToLower(name)]
	switch {
	case f == nil:
		return nil, fmt.Errorf("its part %.80q is missing", name)
	case f.UncompressedSize64 > limit:
		return nil, fmt.Errorf("its part %.80q is over the limit of %d MiB", name, limit>>20)
	}
	return f.Open()
}

// elements visits each element of a small part, with its parent's name.
func (w workbook) elements(name string, visit func(parent, name string, attribute func(string) string)) error {
	part, err := w.open(name, MaxIndex)
	if err != nil {
		return err
	}
	const deepest = 100
	for decoder, parents := xml.NewDecoder(part), []string{""}; len(parents) < deepest; {
		token, err := decoder.Token()
		if err == io.EOF {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		switch element := token.(type) {
		case xml.EndElement:
			parents = parents[:len(parents)-1]
		case xml.StartElement:
			visit(parents[len(parents)-1], element.Name.Local, func(key string) string {
				for _, a := range element.Attr {
					if a.Name.Local == key {
						return a.Value
					}
				}
				return ""
			})
			parents = append(parents, element.Name.Local)
		}
	}
	return fmt.Errorf("%s is nested too deeply", name)
}

// Sheets lists a workbook's worksheets, in the order of their tabs. Charts are left out.
func Sheets(archive *zip.Reader) (sheets []grid.Sheet, err error) {
	w := partsOf(archive)
	worksheets, stylesPart, textsPart := map[string]string{}, "xl/styles.xml", "xl/sharedstrings.xml"
	err = w.elements("xl/_rels/workbook.xml.rels", func(_, _ string, attribute func(string) string) {
		target, absolute := strings.CutPrefix(attribute("Target"), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		switch path.Base(attribute("Type")) {
		case "styles":
			stylesPart = target
		case "sharedStrings":
			textsPart = target
		case "chartsheet", "dialogsheet", "xlMacrosheet":
		default:
			worksheets[attribute("Id")] = target
		}
	})
	if err != nil {
		return nil, err
	}
	texts, from1904 := &sharedTexts{}, false
	var styles []grid.Style
	err = w.elements(mainPart, func(parent, name string, attribute func(string) string) {
		if system := attribute("date1904"); name == "workbookPr" && system != "" {
			from1904 = system == "1" || system == "true"
		}
		if part := worksheets[attribute("id")]; parent == "sheets" && part != "" {
			open := func() (grid.Table, error) {
				content, err := w.open(part, 1<<62) // streamed, so only the archive's limits apply
				return (&sheet{scanner: newScanner(content), styles: styles, texts: texts}).next, err
			}
			hidden := strings.Contains(strings.ToLower(attribute("state")), "hidden")
			sheets = append(sheets, grid.Sheet{Name: attribute("name"), Hidden: hidden, Open: open})
		}
	})
	if err == nil && w[strings.ToLower(stylesPart)] != nil {
		styles, err = w.styles(stylesPart, from1904)
	}
	if err == nil && w[strings.ToLower(textsPart)] != nil {
		var content io.Reader
		content, err = w.open(textsPart, MaxTexts)
		texts.scanner = newScanner(content)
	}
	return sheets, err
}

// styles returns the style of each cell format.
func (w workbook) styles(part string, from1904 bool) (styles []grid.Style, err error) {
	known := map[int]grid.Style{}
	err = w.elements(part, func(parent, name string, attribute func(string) string) {
		switch id, _ := whole([]byte(attribute("numFmtId"))); {
		case parent == "numFmts":
			known[id] = grid.StyleOf(id, attribute("formatCode"), from1904)
		case parent == "cellXfs":
			style, custom := known[id]
			if !custom {
				style = grid.StyleOf(id, "", from1904)
			}
			styles = append(styles, style)
		}
	})
	return styles, err
}
