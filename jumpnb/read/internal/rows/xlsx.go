package rows

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strconv"
	"strings"
)

type richText struct {
	Text string   `xml:"t"`
	Runs []string `xml:"r>t"`
}

func (r richText) String() string { return r.Text + strings.Join(r.Runs, "") }

// workbookText returns the first sheet as tab-separated lines, one for each of
// its rows. A spreadsheet library would be linked into every notebook cell.
func workbookText(archive *zip.Reader, limit int64) (io.Reader, error) {
	var (
		book struct {
			Properties struct {
				From1904 bool `xml:"date1904,attr"`
			} `xml:"workbookPr"`
			Sheets []struct {
				ID string `xml:"id,attr"`
			} `xml:"sheets>sheet"`
		}
		links struct {
			All []struct {
				ID     string `xml:"Id,attr"`
				Target string `xml:"Target,attr"`
			} `xml:"Relationship"`
		}
		shared struct {
			All []richText `xml:"si"`
		}
		sheet struct {
			Rows []sheetRow `xml:"sheetData>row"`
		}
		failure error
	)
	part := func(name string, into any) {
		f, err := archive.Open(name)
		if err == nil {
			defer f.Close()
			err = xml.NewDecoder(&limited{f, limit}).Decode(into)
		}
		if failure == nil && !(errors.Is(err, fs.ErrNotExist) && into == &shared) {
			failure = err
		}
	}
	part("xl/workbook.xml", &book)
	part("xl/_rels/workbook.xml.rels", &links)
	part("xl/sharedStrings.xml", &shared)
	for _, link := range links.All {
		if len(book.Sheets) > 0 && link.ID == book.Sheets[0].ID {
			part(path.Join("xl", strings.TrimPrefix(link.Target, "/xl/")), &sheet)
		}
	}
	if book.Properties.From1904 {
		return nil, errors.New("the workbook counts dates from 1904: save it as CSV")
	}
	text, lines := bytes.NewBufferString("sep=\t\n"), 0
	for _, row := range sheet.Rows {
		for ; lines+1 < min(row.Number, 1<<20); lines++ {
			text.WriteByte('\n')
		}
		lines++
		if failure == nil {
			failure = row.write(text, shared.All)
		}
		if int64(text.Len()) > limit {
			failure = errors.New("its text is over the size limit")
			break
		}
	}
	if failure != nil {
		return nil, fmt.Errorf("the workbook cannot be read (%w): save it again, or as CSV", failure)
	}
	return text, nil
}

type sheetRow struct {
	Number int `xml:"r,attr"`
	Cells  []struct {
		Reference string   `xml:"r,attr"`
		Kind      string   `xml:"t,attr"`
		Value     string   `xml:"v"`
		Inline    richText `xml:"is"`
	} `xml:"c"`
}

var flatten = strings.NewReplacer("\t", " ", "\n", " ", "\r", " ", `"`, "'")

// write places cells by their reference, since empty ones are left out.
func (row sheetRow) write(text *bytes.Buffer, shared []richText) error {
	written := 0
	for i, cell := range row.Cells {
		column := 0
		for _, letter := range strings.TrimRight(cell.Reference, "0123456789") {
			column = min(26*column+int(letter-'A')+1, MaxColumns)
		}
		for ; written < max(column-1, i); written++ {
			text.WriteByte('\t')
		}
		value := cell.Value + cell.Inline.String()
		if cell.Kind == "s" {
			k, err := strconv.Atoi(value)
			if err != nil || k < 0 || k >= len(shared) {
				return fmt.Errorf("cell %s refers to a missing text", cell.Reference)
			}
			value = shared[k].String()
		}
		text.WriteString(flatten.Replace(value))
	}
	return text.WriteByte('\n')
}
