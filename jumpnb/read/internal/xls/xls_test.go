package xls

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid/gridtest"
)

// The file is invented and written by xlwt. Its shared texts run over several records.
func TestAWorkbookWithDatesFrom1904(t *testing.T) {
	file := gridtest.Unpacked(t, "testdata/1904.xls.gz")
	got, err := gridtest.Lines(Sheets, file)
	want := []string{"sheet old, hidden true"}
	for i := range 30 {
		want = append(want, fmt.Sprint(i+1, " ", i))
	}
	want = append(want, "sheet Notes, hidden false", "1 See the next sheet", "sheet Données, hidden false", "1 Date|收盘价|Return|Name")
	for i := range 400 {
		x, date := float64(i), time.Date(2021, 3, 1+i, 0, 0, 0, 0, time.UTC).Format(time.DateOnly)
		price, initial := []float64{100 + x/7, 100 + x/4}[i%2], []string{"é", "名", "名"}[i%3]
		want = append(want, fmt.Sprintf("%d %s|%v|%v%%|%s%s%d", i+3, date, price, (x-200)/100, initial, strings.Repeat("x", 40), i))
	}
	if err != nil || len(got) != len(want) || !Is(file) {
		t.Fatal(len(got), err)
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("%q, want %q", got[i], want[i])
		}
	}
	gridtest.Damage(t, Sheets, file, 60)
}

// record writes an int as two bytes, and any other field as it is.
func record(kind uint16, fields ...any) []byte {
	var body []byte
	for _, field := range fields {
		switch f := field.(type) {
		case int:
			body = le.AppendUint16(body, uint16(f))
		case string:
			body = append(body, f...)
		default:
			body, _ = binary.Append(body, le, f)
		}
	}
	return append(le.AppendUint16(le.AppendUint16(nil, kind), uint16(len(body))), body...)
}

// bareSheet has each kind of cell, out of order, in the records of Excel 5.
var bareSheet = slices.Concat(
	record(beginRecord, 0x500, 0x10),
	record(shortsRecord, 1, 1, 0, int32(-7<<2|2), 0, uint32(12345<<2|3), 0, uint32(0x3ff80000), 3),
	record(textRecord, 0, 0, 0, 4, "caf\xe9"),
	record(numberRecord, 1, 0, 0, 9.0), record(numberRecord, 1, 0, 0, 0.25),
	record(formulaRecord, 2, 0, 0, 1.5, "formula"),
	record(formulaRecord, 2, 1, 0, uint64(0xffff<<48)), record(0x04bc, "shared"), record(resultRecord, 2, "ok"),
	record(formulaRecord, 2, 2, 0, uint64(0xffff<<48|42<<16|2)),
	record(formulaRecord, 2, 3, 0, uint64(0xffff<<48|1<<16|1)),
	record(booleanRecord, 2, 4, 0, "\x07\x01"),
	record(formulaRecord, 3, 0, 0, 0.0, 1, uint32(0), 4, "\x42\x00\x0a\x00"), record(formulaRecord, 3, 1, 0, 0.0, 1, uint32(0), 3, "\x1e\x00\x00"),
	record(beginRecord, 0x500, 0x20), record(numberRecord, 0, 0, 0, 99.0), record(endRecord),
	record(endRecord),
)

func TestEveryKindOfCell(t *testing.T) {
	got, err := gridtest.Lines(Sheets, bareSheet)
	if want := []string{"1 caf\xe9", "2 0.25|-7|123.45|1.5", "3 1.5|ok||1|#DIV/0!", "4 |0"}; err != nil || !slices.Equal(got, want) || !Is(bareSheet) {
		t.Errorf("%q (%v)", got, err)
	}
	gridtest.Damage(t, Sheets, bareSheet, 200)
}

func TestATextChangesWidthWhereItContinues(t *testing.T) {
	r := &records{unicode: true, rest: slices.Concat(
		record(textsRecord, 4, "\x0c", 1, uint32(3), "ab"), record(continueRecord, "\x01", int('价'), int('c'), "runs", "ext", 1, "\x00z"))}
	r.next()
	if first, second := r.appendText(nil, 2), r.appendText(nil, 2); string(first) != "ab价c" || string(second) != "z" || r.err != nil {
		t.Errorf("%q, %q (%v)", first, second, r.err)
	}
}

// compound puts a stream under a name in a file of four sectors: the table, the directory, the small table and the small streams.
func compound(name string, stream []byte) []byte {
	const end = 0xfffffffe
	file := make([]byte, 5*512)
	put := func(at int, values ...uint32) {
		for i, v := range values {
			le.PutUint32(file[at+4*i:], v)
		}
	}
	copy(file, compoundSignature)
	file[30] = 9
	put(48, 1, 0, 4096, 2, 1, end, 0, 0, end)
	put(512, end, end, end, end)
	put(1024+116, 3, 512)
	for i, letter := range name {
		file[1024+128+2*i] = byte(letter)
	}
	put(1024+128+116, 0, uint32(len(stream)))
	put(1536, 1, 2, 3, 4, 5, 6, 7, end)
	copy(file[2048:], stream)
	return file
}

func TestSmallAndRefusedFiles(t *testing.T) {
	if got, err := gridtest.Lines(Sheets, compound("Book", bareSheet)); err != nil || len(got) != 4 {
		t.Error(got, err)
	}
	for want, file := range map[string][]byte{
		"by a password": compound("EncryptedPackage", nil), "no workbook": compound("WordDocument", nil), "Excel 4": record(0x0409, 0, 0x10, 0),
		"password": slices.Concat(record(beginRecord, 0x600, 5), record(passwordRecord)),
	} {
		if _, err := gridtest.Lines(Sheets, file); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func FuzzSheets(f *testing.F) {
	f.Add(bareSheet)
	f.Add(compound("Workbook", bareSheet))
	f.Add(slices.Concat(record(beginRecord, 0x600, 5), record(textsRecord, uint32(1), uint32(1), 1, "\x00a"), record(sheetRecord, uint32(0), 0, "\x01\x00a"), record(endRecord)))
	f.Fuzz(func(t *testing.T, file []byte) { gridtest.Survives(t, Sheets, file) })
}
