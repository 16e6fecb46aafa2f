package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/heading"
)

// Tracks returns a track for each asset that has columns of its own, or for those that the column option names.
func (t *Table) Tracks() ([]Track, error) {
	assets := t.assets()
	if t.options.Column != "" {
		return t.namedTracks(assets)
	}
	if len(assets) == 0 || len(assets[0].columns) == 0 {
		return nil, fmt.Errorf("%s has no column of values: give a table such as date,value", t.Path)
	}
	if i := slices.IndexFunc(assets, func(a asset) bool { return heading.Of(a.name).Meaning == heading.Value }); i >= 0 && len(t.evidence()) >= 20 {
		// Statistical offices put constant codes beside the value.
		if count(assets, func(a asset) bool { return !t.profiles[a.columns[0]].constant() }) == 1 && !t.profiles[assets[i].columns[0]].constant() {
			assets = assets[i : i+1]
		}
	}
	var tracks []Track
	for _, a := range assets {
		column, err := t.columnOf(a)
		if err != nil {
			return nil, err
		}
		tracks = append(tracks, t.track(a, column))
	}
	if len(tracks) > 1 && t.Long() {
		return nil, t.Several(tracks)
	}
	if first := tracks[0]; first.common && t.Long() {
		return nil, fmt.Errorf("%s has the market's return, %s, but not the stocks' own: add RET or PRC, or name %[2]s with the column option to read the market", t.Path, first.Heading)
	}
	return tracks, nil
}

// columnOf returns the column by which an asset is read.
func (t *Table) columnOf(a asset) (int, error) {
	column := t.best(a.columns)
	if a.name == "" && t.vendorsColumn() != none {
		column = t.vendorsColumn()
	} else if len(a.columns) == 1 {
		column = a.columns[0]
	}
	var tracks []Track
	for _, i := range a.columns {
		if column != none && i != column && t.names[i] == t.names[column] {
			return none, t.twice(column)
		}
		tracks = append(tracks, Track{Heading: t.names[i]})
	}
	if column == none {
		return none, t.Several(tracks)
	}
	return column, nil
}

func (t *Table) twice(column int) error {
	return fmt.Errorf(`%s has several columns named %q: head each by its asset, or choose one with the column option, as in "column %d"`, t.Path, t.names[column], column+1)
}

// Several is the error for a file that has these tracks where one is wanted.
func (t *Table) Several(tracks []Track) error {
	var names []string
	for _, track := range tracks {
		names = append(names, cmp.Or(track.Name, track.Heading))
	}
	return fmt.Errorf("%s has several columns that could be meant: name one with the column option (%s)", t.Path, Listing(names))
}

// namedTracks takes the column option as a heading, which several assets may share, or else as an asset.
func (t *Table) namedTracks(assets []asset) (tracks []Track, err error) {
	name := t.options.Column
	if column := t.named(name); column != none && !t.holdsDates(column) {
		byHeading := heading.Fold(t.names[column]) == heading.Fold(name)
		for _, a := range assets {
			for _, i := range a.columns {
				if i == column || byHeading && t.names[i] == t.names[column] {
					tracks = append(tracks, t.track(a, i))
				}
			}
		}
		if tracks == nil {
			tracks = []Track{t.track(asset{}, column)}
		}
		if len(tracks) > 1 && tracks[0].Name == tracks[1].Name {
			return nil, t.twice(column)
		}
		return tracks, nil
	}
	for _, a := range assets {
		if a.name != "" && heading.Fold(a.name) == heading.Fold(name) {
			column, err := t.columnOf(a)
			if err != nil {
				return nil, err
			}
			return []Track{t.track(a, column)}, nil
		}
		// A field, as Open is of AAPL.Open.
		for _, i := range a.columns {
			if ticker, _ := heading.Split(t.names[i]); ticker != "" && strings.Replace(heading.Fold(t.names[i]), heading.Fold(ticker), "", 1) == heading.Fold(name) {
				tracks = append(tracks, t.track(a, i))
			}
		}
	}
	if tracks == nil {
		return nil, t.noColumn(name, t.candidates())
	}
	return tracks, nil
}

// Columns returns a track for each column of values but the risk-free rate, whatever the headings.
func (t *Table) Columns() (tracks []Track) {
	for _, i := range t.candidates() {
		if t.senses[i].Meaning != heading.RiskFree {
			tracks = append(tracks, t.track(asset{name: t.names[i]}, i))
		}
	}
	return tracks
}

// Rate returns the track of the risk-free rate that goes with one of returns, if the file has it.
func (t *Table) Rate(of Track) (Track, bool) {
	column := t.first("rf riskfree riskfreerate")
	if column == none || column == of.value || !t.Dated() || t.Long() || !t.isRate(column, of.value) {
		return Track{}, false
	}
	return t.track(asset{}, column), true
}

// Empty reports whether a track is known to hold nothing.
func (t *Table) Empty(track Track) bool { return t.empty(track.value) }
