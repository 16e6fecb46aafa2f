// Package jumprisk holds the library's own source, from which the jumpnb
// command makes workspaces. Notebooks import package jumpnb instead.
package jumprisk

import "embed"

// Source is the library, its module files and the notebooks.
//
//go:embed go.mod go.sum LICENSE jumpnb data/data.go data/index.csv data/README.md
//go:embed notebooks/*.ipynb
var Source embed.FS
