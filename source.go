// Package jumprisk holds the library's own source, from which the jumpnb
// command makes workspaces. Notebooks import package jumpnb instead.
package jumprisk

import "embed"

// Source is the library, its module files and the notebooks. Data and notebooks
// are named one by one, so that a user's own files in those folders stay out.
//
//go:embed go.mod go.sum LICENSE jumpnb data/data.go data/index.csv data/README.md
//go:embed notebooks/tour.ipynb notebooks/your-own-sample.ipynb notebooks/does-it-still-hold.ipynb
//go:embed notebooks/your-own-question.ipynb notebooks/your-own-model.ipynb
//go:embed notebooks/maheu.ipynb notebooks/xiaozhou.ipynb notebooks/xu.ipynb notebooks/li.ipynb
var Source embed.FS
