package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
)

// ending is where a stock's search ended. It is a maximum only if it converged.
type ending struct {
	logLik    float64
	converged bool
}

// readMaxima reads each stock's ending, from the full list of a large panel or else from the table of fits.
func readMaxima(dir string) (map[string]ending, error) {
	text, err := os.ReadFile(filepath.Join(dir, "stocks.csv"))
	if errors.Is(err, fs.ErrNotExist) {
		text, err = os.ReadFile(filepath.Join(dir, "fits.csv"))
	}
	if err != nil {
		return nil, err
	}
	logLiks, err := readColumn(text, "Log-likelihood")
	if err != nil {
		return nil, err
	}
	verdicts, err := readColumn(text, "Verdict")
	endings := map[string]ending{}
	for ticker, field := range logLiks {
		if logLik, err := strconv.ParseFloat(field, 64); err == nil {
			endings[ticker] = ending{logLik, verdicts[ticker] == "converged"}
		}
	}
	return endings, err
}

// readColumn returns the filled fields of a CSV file's column, by each row's first field.
func readColumn(text []byte, name string) (map[string]string, error) {
	reader := csv.NewReader(bytes.NewReader(text))
	reader.FieldsPerRecord = -1
	rows, err := reader.ReadAll()
	if err != nil || len(rows) == 0 || !slices.Contains(rows[0], name) {
		return nil, errors.Join(err, fmt.Errorf("found no column %s", name))
	}
	fields, at := map[string]string{}, slices.Index(rows[0], name)
	for _, row := range rows[1:] {
		if at < len(row) && row[at] != "" {
			fields[row[0]] = row[at]
		}
	}
	return fields, nil
}

// tally counts how a group of stocks end, against the older command.
type tally struct {
	same, higher int
	lower        []string
	total        float64
}

func (t *tally) add(ticker string, change float64) {
	switch t.total += change; {
	case change > sameMaximum:
		t.higher++
	case change < -sameMaximum:
		t.lower = append(t.lower, fmt.Sprintf("%s %.2f", ticker, change))
	default:
		t.same++
	}
}

func (t tally) String() string {
	return fmt.Sprintf("%d the same, %d higher, %d lower %v; %+.2f in all", t.same, t.higher, len(t.lower), t.lower, t.total)
}

// compareMaxima names each stock that ends lower. It fails if one has no fit, or if the stocks end lower in all.
func compareMaxima(old, now map[string]ending) error {
	var maxima, stops tally
	for _, ticker := range slices.Sorted(maps.Keys(old)) {
		end, ok := now[ticker]
		if !ok {
			return fmt.Errorf("%s has no fit, where the older command has one", ticker)
		}
		group := &stops
		if old[ticker].converged {
			group = &maxima
		}
		group.add(ticker, end.logLik-old[ticker].logLik)
	}
	fmt.Printf("against its maxima: %v\nwhere it did not converge: %v\n", maxima, stops)
	if maxima.total+stops.total < -sameMaximum {
		return errors.New("the stocks end below the older command's maxima")
	}
	return nil
}
