// Package scorecard grades a study's tables against a paper's printed numbers.
//
// A paper's numbers are a CSV file in blocks. "@table-ii" starts a block and
// heads its columns as our table does; "@table-ii/Prudence" keeps to the panel
// whose heading starts so. Each further line is a row label and its entries,
// as printed, each with an optional yardstick: "t=3.27", "se=0.01", or "abs=1"
// where a relative distance would mean nothing.
//
// A line "!Text." gives the known cause of any miss in the block's later rows,
// and a bare "!" ends it. "![x|y] Text." does so for the columns x and y alone.
// "$name Text." defines a cause that later lines may give as "!$name" or "![x] $name".
package scorecard

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/fitted"
)

// Number is one printed value.
type Number struct {
	Exhibit, Panel, Row, Column, Cause string
	Value                              float64
	decimals                           int
	// Zero means that the paper gives none.
	se, absolute float64
}

// MustParse reads a paper's embedded file, which its tests have checked.
func MustParse(text string) (numbers []Number) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.FieldsPerRecord, reader.Comment = -1, '#'
	records, err := reader.ReadAll()
	var block Number
	var columns []string
	known := causes{named: map[string]string{}}
	for i := 0; err == nil && i < len(records); i++ {
		switch record, first := records[i], records[i][0]; {
		case strings.HasPrefix(first, "@"):
			columns, known.byColumn = record, make([]string, len(record))
			block.Exhibit, block.Panel, _ = strings.Cut(first[1:], "/")
		case strings.HasPrefix(first, "$"):
			name, text, _ := strings.Cut(strings.Join(record, ","), " ")
			known.named[name] = text
		case strings.HasPrefix(first, "!"):
			err = known.set(strings.Join(record, ",")[1:], columns)
		default:
			for j := 1; err == nil && j < len(record); j++ {
				if n := block; record[j] != "" {
					n.Row, n.Column, n.Cause = first, columns[j], known.byColumn[j]
					err = n.parse(record[j])
					numbers = append(numbers, n)
				}
			}
		}
	}
	if err != nil {
		panic(fmt.Errorf("published numbers: %w", err))
	}
	return numbers
}

// causes are those that a file has named, and those in force for each column of a block.
type causes struct {
	named    map[string]string
	byColumn []string
}

func (c causes) set(text string, columns []string) error {
	chosen := columns
	if list, ok := strings.CutPrefix(text, "["); ok {
		list, text, _ = strings.Cut(list, "]")
		chosen, text = strings.Split(list, "|"), strings.TrimSpace(text)
	}
	if name := text; strings.HasPrefix(name, "$") {
		if text = c.named[name]; text == "" {
			return fmt.Errorf("the cause %s is not defined", name)
		}
	}
	for _, column := range chosen {
		j := slices.Index(columns, column)
		if j < 0 {
			return fmt.Errorf("a cause names the column %q, which %s lacks", column, columns[0])
		}
		c.byColumn[j] = text
	}
	return nil
}

func (n *Number) parse(entry string) (err error) {
	printed, yardstick, _ := strings.Cut(entry, " ")
	if _, fraction, ok := strings.Cut(printed, "."); ok {
		n.decimals = len(fraction)
	}
	if n.Value, err = strconv.ParseFloat(printed, 64); err != nil || yardstick == "" {
		return err
	}
	kind, text, _ := strings.Cut(yardstick, "=")
	size, err := strconv.ParseFloat(text, 64)
	switch kind {
	case "t":
		if size != 0 {
			n.se = math.Abs(n.Value / size)
		}
	case "se":
		n.se = size
	case "abs":
		n.absolute = size
	default:
		return fmt.Errorf("unknown yardstick in %q", entry)
	}
	return err
}

// Column returns one column of an exhibit by row label, for starting values.
func Column(numbers []Number, exhibit, column string) map[string]float64 {
	values := map[string]float64{}
	for _, n := range numbers {
		if n.Exhibit == exhibit && n.Column == column {
			values[n.Row] = n.Value
		}
	}
	return values
}

// Because gives every number one cause, in place of its own.
func Because(numbers []Number, cause string) []Number {
	numbers = slices.Clone(numbers)
	for i := range numbers {
		numbers[i].Cause = cause
	}
	return numbers
}

// Under blames a study's options, if it has any, for every miss.
func Under(numbers []Number, options fitted.Options) []Number {
	if len(options) == 0 {
		return numbers
	}
	return Because(numbers, "The paper's numbers come without the options that these were made under.")
}
