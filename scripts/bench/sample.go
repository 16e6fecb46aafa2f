package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/jumprisk/jumprisk/data"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

// panelSize is the size of a simulated sample.
type panelSize struct{ stocks, days int }

func (p *panelSize) declare(flags *flag.FlagSet) {
	flags.IntVar(&p.stocks, "stocks", 500, "the number of simulated stocks")
	flags.IntVar(&p.days, "days", 5000, "the number of days")
}

func runSample(args []string) error {
	var size panelSize
	flags := flag.NewFlagSet("sample", flag.ExitOnError)
	size.declare(flags)
	return size.write(operands(flags, args, 1)[0])
}

// write makes a sample folder of the bundled index, its simulated default
// spread, and one long file of simulated stocks, of which one is in memory at a time.
func (p panelSize) write(dir string) error {
	index, err := sample.Bundled().Index()
	if err != nil {
		return err
	}
	if p.stocks < 1 || p.days < 1 || p.days > index.Len() {
		return fmt.Errorf("give at least one stock, and from 1 to %d days", index.Len())
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return fmt.Errorf("%s is not empty: name a new folder", dir)
	}
	if err := os.MkdirAll(filepath.Join(dir, "macro"), 0o755); err != nil {
		return err
	}
	dates := make([]string, p.days)
	for t := range dates {
		dates[t] = index.Dates[t].String()
	}
	err = errors.Join(
		create(dir, "index.csv", func(w io.Writer) { writeIndex(w, p.days) }),
		create(dir, "stocks.csv", func(w io.Writer) { writeStocks(w, p.stocks, dates) }))
	for _, id := range []string{"BAA", "AAA"} {
		yields, failure := sample.Bundled().Macro(id)
		err = errors.Join(err, failure, create(dir, filepath.Join("macro", id+".csv"), func(w io.Writer) {
			fmt.Fprintln(w, "date,value")
			for i, date := range yields.Dates {
				fmt.Fprintf(w, "%s,%v\n", date, yields.Values[i])
			}
		}))
	}
	return err
}

// create writes a file through a buffer, which keeps the first error.
func create(dir, name string, write func(io.Writer)) error {
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	buffer := bufio.NewWriter(file)
	write(buffer)
	return errors.Join(buffer.Flush(), file.Close())
}

// writeIndex writes the header, the first close, and one more close for each day.
func writeIndex(w io.Writer, days int) {
	for _, line := range strings.SplitAfter(data.Index, "\n")[:days+2] {
		fmt.Fprint(w, line)
	}
}

func writeStocks(w io.Writer, stocks int, dates []string) {
	fmt.Fprintln(w, "date,ticker,log return (%)")
	var rows []byte
	for i := range stocks {
		stock, _ := sample.SimulatedStock(i)
		ticker := fmt.Sprintf(",SIM%05d,", i)
		rows = rows[:0]
		for t, date := range dates {
			rows = append(append(rows, date...), ticker...)
			rows = append(strconv.AppendFloat(rows, stock.Values[t], 'f', 4, 64), '\n')
		}
		_, _ = w.Write(rows)
	}
}
