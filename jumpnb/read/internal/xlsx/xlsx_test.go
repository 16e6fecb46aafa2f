package xlsx

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid/gridtest"
)

func format(file io.ReaderAt, size int64) ([]grid.Sheet, error) {
	archive, err := zip.NewReader(file, size)
	if err != nil {
		return nil, err
	}
	return Sheets(archive)
}

const cells = `<?xml version="1.0"?><!-- a > b --><x:worksheet><x:sheetData>
<x:row spans="1:3" r="2"><x:c r="A2" t="s"><x:v>1</x:v></x:c><x:c t='s' r='C2'><x:v>0</x:v></x:c></x:row>
<row r="3"/>
<row><c s="1"><v>42794</v></c><c s="2"><v>1.2300000000000001E-2</v></c><c s="3"><f>NA()</f><v>0</v></c><c><f>IF(A1>0,1,2)</f><v>1</v></c></row>
<row r="9"><c t="inlineStr"><is><t><![CDATA[a>b<c]]></t></is></c><c t="e"><v>#N/A</v></c><c t="e"><v>#REF!</v></c><c s="1"/><c r="E9" t="str" s="1"><v>7</v></c></row>
</x:sheetData></x:worksheet>`

func book(sheet string) []byte {
	parts := map[string]string{
		"xl/workbook.xml": `<workbook><workbookPr date1904="true"/><sheets><sheet name="Chart" r:id="c"/><sheet name="A &amp; B" r:id="a"/>` +
			`<sheet name="old" state="veryHidden" r:id="b"/></sheets><extLst><x15:workbookPr/></extLst></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="c" Type="x/chartsheet" Target="chart.xml"/>` +
			`<Relationship Id="a" Type="x/worksheet" Target="/xl/a.xml"/><Relationship Id="b" Type="x/worksheet" Target="b.xml"/></Relationships>`,
		"xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0%"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
			`<cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/></cellXfs></styleSheet>`,
		"xl/sharedStrings.xml": `<sst><si><r><t>S&amp;P </t></r><r><t>&#53;00</t></r></si><si><t>日付</t><rPh><t>ヒヅケ</t></rPh></si><si/></sst>`,
		"xl/a.xml":             sheet,
		"xl/b.xml":             `<worksheet><sheetData/></worksheet>`,
	}
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		part, _ := w.CreateHeader(&zip.FileHeader{Name: name})
		_, _ = io.WriteString(part, parts[name])
	}
	w.Close()
	return file.Bytes()
}

func TestCellsAsProgramsWriteThem(t *testing.T) {
	got, err := gridtest.Lines(format, book(cells))
	want := []string{"sheet A & B, hidden false", "2 日付||S&P 500", "3 ", "4 2021-03-01|0.0123%||1", "9 a>b<c|%|#REF!||7", "sheet old, hidden true"}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("%q (%v)", got, err)
	}
	gridtest.Damage(t, format, book(cells), 40)
}

func TestDamagedSheets(t *testing.T) {
	for want, file := range map[string][]byte{
		"missing text":   book(strings.Replace(cells, "<x:v>1<", "<x:v>3<", 1)),
		"unexpected EOF": book(cells[:300]),
		"follows row":    book(strings.Replace(cells, `r="9"`, `r="4"`, 1)),
		"over the limit": book(strings.Replace(cells, "E9", "ZZZZZZZZZZZZZZZZ9", 1)),
		"longer than":    book(strings.Replace(cells, "42794", strings.Repeat("1", longestText), 1)),
		"checksum":       bytes.Replace(book(cells), []byte("42794"), []byte("42795"), 1),
	} {
		if _, err := gridtest.Lines(format, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func FuzzSheet(f *testing.F) {
	f.Add(cells)
	f.Fuzz(func(t *testing.T, sheet string) { gridtest.Survives(t, format, book(sheet)) })
}
