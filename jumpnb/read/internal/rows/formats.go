package rows

import (
	"bytes"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/stata"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/xls"
)

// format is a kind of file that is not text. It is read, refused, or else an archive.
type format struct {
	name    string
	is      func(head []byte) bool
	sheets  grid.Format
	refusal string
}

// signatureLength is enough of a file's start to tell its format.
const signatureLength = 512

func startsWith(signatures ...string) func([]byte) bool { return hasAt(0, signatures...) }

func hasAt(offset int, signatures ...string) func([]byte) bool {
	return func(head []byte) bool {
		return slices.ContainsFunc(signatures, func(s string) bool { return bytes.HasPrefix(head[min(offset, len(head)):], []byte(s)) })
	}
}

// ParquetImport is the package that a program imports in order to read Parquet.
const ParquetImport = "github.com/jumprisk/jumprisk/jumpnb/read/parquet"

// ErrNoParquet says that the program lacks ParquetImport.
var ErrNoParquet = errors.New(`it is a Parquet file, and reading those takes one more line in a cell or program: import _ "` + ParquetImport + `"`)

// isParquet also looks at the byte after the signature, since a heading may begin with those letters.
func isParquet(head []byte) bool {
	return len(head) > 4 && string(head[:4]) == "PAR1" && (head[4] < ' ' && !bytes.ContainsAny(head[4:5], "\t\r\n") || bytes.IndexByte(head, 0) >= 0)
}

// IsParquet reports whether a file is Parquet, or is named as an archive of that.
func IsParquet(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close()
	head := make([]byte, signatureLength)
	n, _ := f.Read(head) // the reader will report a fault
	if kind := formatOf(head[:n]); kind != nil && kind.name == "zip" {
		return bytes.Contains(head, []byte(".parquet")) // the first member's name
	}
	return isParquet(head[:n]) || strings.HasSuffix(strings.ToLower(path), ".parquet.gz")
}

func parquetSheets(file io.ReaderAt, size int64) ([]grid.Sheet, error) {
	if grid.Parquet == nil {
		return nil, ErrNoParquet
	}
	return grid.Parquet(file, size)
}

const (
	fromSAS    = "in SAS, use PROC EXPORT with DBMS=CSV or DBMS=DTA; in Python, pandas.read_sas(path).to_csv(...); from WRDS, ask for CSV or Stata"
	fromPandas = "load it in Python and save it with to_csv or to_parquet"
	unpackIt   = "unpack it, or pack it as .gz or .zip"
)

var formats = []format{
	{name: "gzip", is: startsWith("\x1f\x8b")},
	{name: "zip", is: startsWith("PK\x03\x04", "PK\x05\x06")},
	{name: "Parquet", is: isParquet, sheets: parquetSheets},
	{name: "xls", is: xls.Is, sheets: xls.Sheets},
	{name: "Stata", is: stata.Is, sheets: stata.Sheets},

	{is: hasAt(12, "\xc2\xea\x81\x60\xb3\x14\x11\xcf"), refusal: "it is a SAS data set (sas7bdat), which is not read: " + fromSAS},
	{is: startsWith("HEADER RECORD*******LIB", "**COMPRESSED** **COMPRESSED**"), refusal: "it is a SAS transport file (xpt), which is not read: " + fromSAS},
	{is: startsWith("RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n", "X\n\x00\x00\x00"), refusal: "it is an R data file (RData or rds), which is not read: load it in R and save it with write.csv"},
	{is: startsWith("\x80\x02c", "\x80\x02}", "\x80\x02]", "\x80\x03c", "\x80\x03}", "\x80\x03]", "\x80\x04\x95", "\x80\x05\x95"), refusal: "it is a Python pickle, which is not read: " + fromPandas},
	{is: startsWith("ARROW1\x00", "FEA1\x00"), refusal: "it is a Feather (Arrow) file, which is not read: " + fromPandas},
	{is: startsWith("\x89HDF\r\n"), refusal: "it is an HDF5 file, which is not read: " + fromPandas},
	{is: startsWith("\x93NUMPY"), refusal: "it is a NumPy array, which is not read: save it with numpy.savetxt"},
	{is: startsWith("$FL2@", "$FL3@"), refusal: "it is an SPSS data file (sav), which is not read: in SPSS, save it as CSV or Stata"},
	{is: startsWith("MATLAB 5.0 MAT", "MATLAB 7.3 MAT"), refusal: "it is a MATLAB data file, which is not read: load it in MATLAB and save it with writetable"},
	{is: startsWith("SQLite format 3\x00"), refusal: "it is an SQLite database, which is not read: export the table as CSV"},
	{is: startsWith("PARE\x15", "PARE\x00"), refusal: "it is an encrypted Parquet file: save it without encryption"},
	{is: startsWith("%PDF-"), refusal: "it is a PDF document, not data: download the table as CSV"},
	{is: startsWith("version https://git-lfs"), refusal: "it is a Git LFS pointer, not the data: run git lfs pull"},
	{is: hasAt(4, "1AY&SY"), refusal: "it is packed with bzip2, which is not read: " + unpackIt},
	{is: startsWith("\xfd7zXZ\x00"), refusal: "it is packed with xz, which is not read: " + unpackIt},
	{is: startsWith("\x28\xb5\x2f\xfd"), refusal: "it is packed with Zstandard, which is not read: " + unpackIt},
	{is: startsWith("7z\xbc\xaf\x27\x1c", "Rar!\x1a\x07"), refusal: "it is a 7z or RAR archive, which is not read: " + unpackIt},
	{is: hasAt(257, "ustar\x00", "ustar  \x00"), refusal: "it is a tar archive, which is not read: " + unpackIt},
}

// refusedMembers tell the formats that are zip archives.
var refusedMembers = map[string]string{
	"xl/workbook.bin":       "it is a binary Excel workbook (xlsb), which is not read: save it as .xlsx or .csv",
	"meta-inf/manifest.xml": "it is an OpenDocument spreadsheet (ods), which is not read: save it as .xlsx or .csv",
	"index/document.iwa":    "it is an Apple Numbers document, which is not read: export it as Excel or CSV",
}

// formatOf returns nil for text.
func formatOf(head []byte) *format {
	for i, f := range formats {
		if f.is(head) {
			return &formats[i]
		}
	}
	return nil
}
