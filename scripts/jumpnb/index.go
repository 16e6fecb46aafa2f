package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/ipynb"
	"github.com/jumprisk/jumprisk/scripts/jumpnb/internal/page"
)

// finish writes the page that links to all that lies in out, and sums up on a terminal.
func finish(r *report, out string) error {
	path := filepath.Join(out, "index.html")
	if old, err := os.ReadFile(path); err == nil && !page.IsIndex(old) {
		r.remark("%s is not an index that jumpnb wrote, so it stays as it is.", path)
		path = out
	} else if err := r.write(path, page.Index(listings(out))); err != nil {
		return err
	}
	if r.brief {
		r.result(fmt.Sprintf("Wrote %d files. Open %s", r.files, path))
	}
	return r.err()
}

// listings describes the executed notebooks in out, those of earlier runs too: the tour, the papers, the rest.
func listings(out string) (found []page.Listing) {
	entries, _ := os.ReadDir(out) // a folder that cannot be read lists nothing
	for _, e := range entries {
		name, isNotebook := strings.CutSuffix(e.Name(), extension)
		if !isNotebook {
			continue
		}
		notebook, err := ipynb.Read(filepath.Join(out, e.Name()))
		if err != nil || notebook.Metadata[stampKey] == nil {
			continue
		}
		found = append(found, page.Listing{Name: name, Notebook: notebook, Files: exhibitFiles(out, name)})
	}
	first := append([]string{"tour"}, paperNames()...)
	rank := func(l page.Listing) uint { return uint(slices.Index(first, l.Name)) } // -1 comes last
	slices.SortStableFunc(found, func(a, b page.Listing) int { return cmp.Compare(rank(a), rank(b)) })
	return found
}

// exhibitFiles lists the files in a paper's folder, in the paper's order.
func exhibitFiles(out, name string) (exhibits []page.Exhibit) {
	if !slices.Contains(paperNames(), name) {
		return nil
	}
	studies, _ := declarePapers(nil, nil).open([]string{name}, jumpnb.DefaultSample()) // the name is known
	names := []string{"scorecard"}
	for _, j := range exhibitJobs(studies) {
		names = append(names, j.Name)
	}
	for _, exhibit := range names {
		e := page.Exhibit{Name: exhibit}
		for _, format := range []string{"png", "pdf", "svg", "tex", "csv", "md"} {
			if _, err := os.Stat(filepath.Join(out, name, exhibit+"."+format)); err == nil {
				e.Formats = append(e.Formats, format)
			}
		}
		if e.Formats != nil {
			exhibits = append(exhibits, e)
		}
	}
	return exhibits
}
