package main

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/download"
)

func init() { commands = append(commands, downloadCommand) }

func downloadCommand(*settings) *cobra.Command {
	var d download.Downloader
	var tickers, only []string
	var missing bool
	c := &cobra.Command{
		Use:   "download DIR",
		Short: "Fill a sample folder from the public providers",
		Long: "Fill a sample folder from Ken French's library, FRED, Yahoo, Cboe and the Philadelphia Fed.\n" +
			"DIR/sources.json records each file's address, date and checksum. A failure keeps the old file.\n" +
			"This has not been tried against the live providers.",
		Example: "  jumpnb download ~/sample\n  jumpnb download ~/sample --only yahoo --stocks AAPL,MSFT",
		Args:    cobra.ExactArgs(1),
		RunE: func(c *cobra.Command, args []string) error {
			items, err := chooseItems(tickers, only)
			if err != nil {
				return wrongCall{err}
			}
			if err := checkMirror(d.Mirror); err != nil {
				return err
			}
			if d.Dir = args[0]; d.Dir == "" || d.Timeout <= 0 {
				return wrongCallf("DIR must be named, and --timeout be positive")
			}
			if missing {
				items = d.Missing(items)
			}
			ctx, stop := signal.NotifyContext(c.Context(), os.Interrupt)
			defer stop()
			r := &report{command: c}
			err = d.Fetch(ctx, items, func(item download.Item, record download.Record, err error) {
				switch path := filepath.Join(d.Dir, item.Path); {
				case errors.Is(err, download.ErrKept):
					r.remark("%s: %v", path, err)
				case err != nil:
					r.fail(path, fmt.Errorf("%w\n  You can save it there from a browser: %s", err, item.URL))
				default:
					r.result(fmt.Sprintf("%s\t%d values\t%s to %s", path, record.Values, record.First, record.Last))
				}
			})
			return errors.Join(err, r.err())
		},
	}
	c.Flags().StringSliceVar(&tickers, "stocks", download.Tickers(), "Yahoo `SYMBOLS`, with commas between")
	c.Flags().StringSliceVar(&only, "only", nil, "ask only these `PROVIDERS`: french, cboe, ads, fred, yahoo")
	c.Flags().BoolVar(&missing, "missing", false, "ask only for the files that DIR lacks")
	c.Flags().BoolVar(&d.Overwrite, "overwrite", false, "replace a file that was not downloaded here, or has changed since")
	c.Flags().DurationVar(&d.Timeout, "timeout", time.Minute, "limit on each of three attempts at a file")
	c.Flags().StringVar(&d.Mirror, "mirror", "", "ask `URL`/HOST/PATH in place of https://HOST/PATH")
	return c
}

func checkMirror(address string) error {
	if mirror, err := url.Parse(address); address != "" && (err != nil || mirror.Host == "") {
		return wrongCallf("--mirror %q is not an address like http://host/path", address)
	}
	return nil
}

func chooseItems(tickers, only []string) ([]download.Item, error) {
	items, err := download.Items(tickers)
	if err != nil || len(only) == 0 {
		return items, err
	}
	var providers []string
	for _, item := range items {
		providers = append(providers, string(item.Provider))
	}
	for i := range only {
		if only[i] = strings.ToLower(only[i]); !slices.Contains(providers, only[i]) {
			return nil, fmt.Errorf("there is no provider %q: choose from %s", only[i], strings.Join(slices.Compact(providers), ", "))
		}
	}
	return slices.DeleteFunc(items, func(item download.Item) bool { return !slices.Contains(only, string(item.Provider)) }), nil
}
