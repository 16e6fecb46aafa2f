package rows

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
)

func saveAs(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// textOf reads a file to its end.
func textOf(path string, c Choice) (string, *Source, error) {
	s, err := OpenSource(path, c)
	if err != nil {
		return "", nil, err
	}
	defer s.Close()
	text, err := io.ReadAll(s)
	return string(text), s, err
}

func gzipOf(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, content)
	w.Close()
	return packed.String()
}

// zipOf takes names and contents in turn.
func zipOf(members ...string) string {
	var packed bytes.Buffer
	w := zip.NewWriter(&packed)
	for member := range slices.Chunk(members, 2) {
		f, _ := w.CreateHeader(&zip.FileHeader{Name: member[0]})
		_, _ = io.WriteString(f, member[1])
	}
	w.Close()
	return packed.String()
}

// workbookOf has sheets such as "name state rows", whose second row is empty and whose numbers are the sheet's place.
func workbookOf(sheets ...string) string {
	var list, links string
	var members []string
	for i, sheet := range sheets {
		var name, state string
		var rows int
		_, _ = fmt.Sscan(sheet, &name, &state, &rows)
		list += fmt.Sprintf(`<sheet name=%q state=%q id="%d"/>`, name, state, i)
		links += fmt.Sprintf(`<Relationship Id="%d" Target="%[1]d.xml"/>`, i)
		cells := `<row><c t="str"><v>title</v></c></row><row r="2"/>` + strings.Repeat(fmt.Sprintf("<row><c><v>%d</v></c></row>", i+1), rows)
		members = append(members, fmt.Sprintf("xl/%d.xml", i), "<sheetData>"+cells+"</sheetData>")
	}
	return zipOf(append(members, "xl/workbook.xml", "<sheets>"+list+"</sheets>", "xl/_rels/workbook.xml.rels", "<all>"+links+"</all>")...)
}

func TestWhichSheetIsRead(t *testing.T) {
	book := workbookOf("old hidden 50", "cover visible 3", "AAA visible 25", "BBB visible 90", "CCC visible 6")
	for _, content := range []string{book, gzipOf(book), zipOf("readme.txt", "about", "data/book.xlsx", book)} {
		text, s, err := textOf(saveAs(t, "book", content), Choice{})
		if err != nil || text != "title\n\n"+strings.Repeat("3\n", 25) || s.Format != "xlsx" || s.Sheet != "AAA" || !slices.Equal(s.Others, []string{"BBB", "CCC"}) {
			t.Fatalf("%q, %+v (%v)", text, s, err)
		}
	}
	path := saveAs(t, "book.xlsx", book)
	for choice, want := range map[string]string{"bbb": "BBB", "1": "old", "5": "CCC"} {
		if _, s, err := textOf(path, Choice{Sheet: choice}); err != nil || s.Sheet != want || s.Others != nil {
			t.Errorf("%s: %+v (%v)", choice, s, err)
		}
	}
	if _, _, err := textOf(path, Choice{Sheet: "6"}); !strings.Contains(fmt.Sprint(err), `"AAA", "BBB"`) {
		t.Error(err)
	}
	if OpenJSON(path) != nil {
		t.Error("a workbook passes for JSON")
	}
}

func TestRefusalsNameTheFormat(t *testing.T) {
	sas := strings.Repeat("\x00", 12) + "\xc2\xea\x81\x60\xb3\x14\x11\xcf\xbd\x92\x08\x00"
	for want, content := range map[string]string{
		"SAS data set": sas, "sas7bdat": zipOf("crsp.sas7bdat", sas), "SAS transport": "HEADER RECORD*******LIBRARY HEADER RECORD!!!!!!!",
		"write.csv": gzipOf("RDX3\nX\n"), "rds": gzipOf("X\n\x00\x00\x00\x03"), "pickle": "\x80\x05\x95\x00", "Feather": "ARROW1\x00\x00", "SPSS": "$FL2@(#) IBM",
		"xlsb": zipOf("xl/workbook.bin", ""), "ods": zipOf("content.xml", "", "META-INF/manifest.xml", ""), "bzip2": "BZh91AY&SY", "git lfs pull": "version https://git-lfs.",
		`import _ "` + ParquetImport: "PAR1\x15\x04", "under the name of a workbook": "<table><tr>", "not text": "\x01\x02\x00\x00\x03",
		`hidden one, such as "a"`: workbookOf("a hidden 30", "b visible 0"), "2 data files": zipOf("a.csv", "1", "b.csv", "2"),
		"within an archive": gzipOf(gzipOf(gzipOf("1"))), "Stata file cannot be read (it is cut short)": "<stata_dta><header><release>118",
	} {
		path := saveAs(t, "data.xls", content)
		if _, _, err := textOf(path, Choice{}); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), path) {
			t.Errorf("%v, want %q", err, want)
		}
	}
	for _, text := range []string{"PAR1,PAR2\n1,2\n", "X\n1\n2\n", "ARROW1,b\n"} {
		if got, _, err := textOf(saveAs(t, "data.csv", text), Choice{}); got != text {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestSizesAreCheckedBeforeReading(t *testing.T) {
	for _, c := range []struct {
		start string
		size  int64
		want  string
	}{
		{"date,close\n", MaxFile + 1, "limit of 16 GiB"},
		{`{"chart":` + strings.Repeat(" ", 512), MaxJSON + 1, "JSON over the limit"},
		{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", 256<<20 + 1, "limit of 256 MiB"},
	} {
		path := saveAs(t, "sparse", c.start)
		if err := os.Truncate(path, c.size); err != nil {
			t.Skip(err)
		}
		if _, err := OpenSource(path, Choice{}); !strings.Contains(fmt.Sprint(err), c.want) {
			t.Errorf("%v, want %q", err, c.want)
		}
	}
	var bomb bytes.Buffer
	w := zip.NewWriter(&bomb)
	_, _ = w.CreateRaw(&zip.FileHeader{Name: "a.csv", Method: zip.Deflate, UncompressedSize64: 2 * packingGrace})
	w.Close()
	if _, err := OpenSource(saveAs(t, "a.zip", bomb.String()), Choice{}); !strings.Contains(fmt.Sprint(err), "unpacks past") {
		t.Error(err)
	}
	// A gzip file states no size, so it is refused once its start shows how well it packs.
	s, err := OpenSource(saveAs(t, "a.gz", strings.Repeat(gzipOf(strings.Repeat("1\n", 1<<21)), 100)), Choice{})
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	if n, err := io.Copy(io.Discard, s); err != errUnpacked || n > packingGrace {
		t.Error(n, err)
	}
}

func TestEncodings(t *testing.T) {
	// The second byte of ポ in Shift JIS is a bar.
	const clear, short = "日付|終値|ポイント\n", "date,삼성\n"
	inJapanese, _ := japanese.ShiftJIS.NewEncoder().String(clear)
	inKorean, _ := korean.EUCKR.NewEncoder().String(short)
	for _, c := range []struct {
		content, option, want string
		warns                 bool
	}{
		{inJapanese, "", clear, false}, {inKorean, "", short, true}, {inKorean, "cp949", short, false}, {"\ufeff" + clear, "gbk", clear, false},
		{"Soci\xe9t\xe9\n", "", "Soci\xe9t\xe9\n", false}, {clear + "\xe9\n", "", clear + "\xe9\n", false},
	} {
		got, s, err := textOf(saveAs(t, "a.csv", c.content), Choice{Encoding: c.option})
		if err != nil || got != c.want || strings.Contains(fmt.Sprint(s.Warnings), "--encoding") != c.warns {
			t.Errorf("%q: %q, %+v (%v)", c.content, got, s, err)
		}
	}
}

func TestStems(t *testing.T) {
	for name, want := range map[string]string{
		"a/IBM.DTA": "IBM", "BRK.B.xls": "BRK.B", "NYSE.MAT.csv": "NYSE.MAT", "crsp.sas7bdat.gz": "crsp", "part.snappy.parquet": "part", "vix.csv.zip": "vix", "notes.md": "notes.md",
	} {
		if got := Stem(name); got != want {
			t.Errorf("%s: %s", name, got)
		}
	}
}
