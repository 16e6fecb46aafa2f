package exhibit

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"fmt"
	"html"
	"math"
	"slices"
	"strconv"
	"strings"
)

// field is an entry of a data file. A number's text has full precision.
type field struct {
	text   string
	number bool
}

func numberField(v float64) field {
	if math.IsNaN(v) {
		return field{}
	}
	return field{strconv.FormatFloat(v, 'g', -1, 64), !math.IsInf(v, 0)}
}

// records lays the table out as a rectangle under one header. A bracket gets a
// column of its own; so do the panel, and the mark of simulated data.
func (t *Table) records() [][]field {
	if t.Notice != "" {
		return [][]field{{{text: "notice"}}, {{text: Plain(t.Notice)}}}
	}
	hasPanels := slices.ContainsFunc(t.Rows, func(r Row) bool { return r.Panel })
	brackets := make([]secondKind, len(t.Columns))
	for _, r := range t.Rows {
		for j, c := range r.Cells {
			if c.second != "" {
				brackets[j+1] = c.second
			}
		}
	}
	framed := func(panel string, fields []field, mark string) []field {
		if hasPanels {
			fields = slices.Insert(fields, 0, field{text: Plain(panel)})
		}
		if t.Simulated {
			fields = append(fields, field{text: mark})
		}
		return fields
	}
	var header []field
	for j, heading := range t.Columns {
		if header = append(header, field{text: Plain(heading)}); brackets[j] != "" {
			header = append(header, field{text: Plain(heading) + " (" + string(brackets[j]) + ")"})
		}
	}
	records, panel := [][]field{framed("panel", header, "data")}, ""
	for _, r := range t.Rows {
		if r.Panel {
			panel = r.Label
			continue
		}
		fields := []field{{text: Plain(r.Label)}}
		for j := 1; j < len(t.Columns); j++ {
			var first, second field
			if j <= len(r.Cells) {
				first, second = r.Cells[j-1].fields()
			}
			if fields = append(fields, first); brackets[j] != "" {
				fields = append(fields, second)
			}
		}
		records = append(records, framed(panel, fields, "simulated"))
	}
	return records
}

func (c Cell) fields() (first, second field) {
	switch {
	case !c.numeric:
		return field{text: Plain(c.Text)}, second
	case c.second == pValue && c.Second < -700:
		second = field{powerOfTen(c.Second, 10), true}
	case c.second == pValue:
		second = numberField(math.Exp(c.Second))
	case c.second != "":
		second = numberField(c.Second)
	}
	return numberField(c.Value), second
}

// Records returns a header and the rows at full precision, as gota's
// dataframe.LoadRecords takes them. An entry without a value is "NaN".
func (t *Table) Records() ([][]string, error) {
	if err := t.check(); err != nil {
		return nil, err
	}
	var lines [][]string
	for i, record := range t.records() {
		line := make([]string, len(record))
		for j, f := range record {
			if line[j] = f.text; f.text == "" && i > 0 {
				line[j] = "NaN"
			}
		}
		lines = append(lines, line)
	}
	return lines, nil
}

func (t *Table) csv() ([]byte, error) {
	var lines [][]string
	for _, record := range t.records() {
		line := make([]string, len(record))
		for j, f := range record {
			// A spreadsheet would run text that starts like a formula; the apostrophe stops it.
			if line[j] = f.text; !f.number && strings.IndexAny(strings.TrimSpace(f.text), "=+-@") == 0 {
				line[j] = "'" + f.text
			}
		}
		lines = append(lines, line)
	}
	var b bytes.Buffer
	err := csv.NewWriter(&b).WriteAll(lines)
	return b.Bytes(), err
}

// xlsx writes the smallest valid workbook. A spreadsheet library would be
// linked into every notebook cell for the sake of these five parts.
func (t *Table) xlsx() ([]byte, error) {
	var sheet strings.Builder
	records := append(t.records(), nil, []field{{text: Plain(t.heading())}}, []field{{text: Plain(t.FullNote())}})
	for _, d := range t.Diagnostics {
		records = append(records, []field{{text: Plain(d.sentence())}})
	}
	for i, record := range records {
		fmt.Fprintf(&sheet, `<row r="%d">`, i+1)
		for _, f := range record {
			switch {
			case f.number:
				sheet.WriteString("<c><v>" + f.text + "</v></c>")
			case f.text == "":
				sheet.WriteString("<c/>")
			default:
				sheet.WriteString(`<c t="inlineStr"><is><t xml:space="preserve">` + html.EscapeString(f.text) + "</t></is></c>")
			}
		}
		sheet.WriteString("</row>")
	}
	const schemas, kinds = "http://schemas.openxmlformats.org/", "application/vnd.openxmlformats-"
	const office, main = schemas + "officeDocument/2006/relationships", schemas + "spreadsheetml/2006/main"
	link := func(kind, target string) string {
		return `<Relationships xmlns="` + schemas + `package/2006/relationships"><Relationship Id="rId1" Type="` + office + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for _, part := range [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types"><Default Extension="rels" ContentType="` + kinds + `package.relationships+xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + kinds + `officedocument.spreadsheetml.sheet.main+xml"/>` +
			`<Override PartName="/xl/worksheets/sheet1.xml" ContentType="` + kinds + `officedocument.spreadsheetml.worksheet+xml"/></Types>`},
		{"_rels/.rels", link("officeDocument", "xl/workbook.xml")},
		{"xl/workbook.xml", `<workbook xmlns="` + main + `" xmlns:r="` + office + `"><sheets><sheet name="Table" sheetId="1" r:id="rId1"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", link("worksheet", "worksheets/sheet1.xml")},
		{"xl/worksheets/sheet1.xml", `<worksheet xmlns="` + main + `"><sheetData>` + sheet.String() + "</sheetData></worksheet>"},
	} {
		w, err := archive.Create(part[0])
		if err == nil {
			_, err = fmt.Fprint(w, `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>`, "\n", part[1])
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return b.Bytes(), err
}
