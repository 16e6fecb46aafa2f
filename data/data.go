// Package data embeds the real part of the bundled sample.
package data

import _ "embed"

// Index is the S&P 500's daily close, as CSV. README.md gives its source.
//
//go:embed index.csv
var Index string
