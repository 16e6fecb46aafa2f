package rows

import (
	"path/filepath"
	"slices"
	"strings"
)

var (
	archiveExtensions = strings.Fields(".gz .zip .bz2 .xz .zst .7z .rar .tgz")
	commonExtensions  = strings.Fields(".csv .tsv .txt .dat .json .xlsx")
	// rareExtensions include those of the formats that are refused, so that such a file gets its message and is not passed over.
	rareExtensions = strings.Fields(".xlsm .xls .dta .parquet .pq .sas7bdat .xpt .rdata .rda .rds .pkl .pickle .feather .arrow .sav .ods .xlsb .h5 .mat .tar")
)

// Stem is a file's name without its folder and its data and archive extensions.
func Stem(path string) string {
	name := filepath.Base(path)
	for last := true; ; {
		switch extension := strings.ToLower(filepath.Ext(name)); {
		case slices.Contains(archiveExtensions, extension):
		case slices.Contains(commonExtensions, extension), last && slices.Contains(rareExtensions, extension):
			last = false // the ticker of NYSE.MAT.csv keeps its ending
		case extension == ".snappy" && !last:
		default:
			return name
		}
		name = strings.TrimSuffix(name, filepath.Ext(name))
	}
}
