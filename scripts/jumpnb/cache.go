package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/jumprisk/jumprisk/jumpnb/host"
)

func init() { commands = append(commands, cacheCommand) }

// pruning says which entries go, the least recently used first.
type pruning struct {
	all       bool
	olderThan float64
	maxSize   string
}

func cacheCommand(*settings) *cobra.Command {
	var p pruning
	c := &cobra.Command{
		Use:   "cache [prune]",
		Short: "Show the cache's size, or prune it",
		Long: "Show the cache's folder and size. With prune, delete results, the least recently used first.\n" +
			"Whatever is deleted is computed again when it is needed. Other files in the folder stay.",
		Example:   "  jumpnb cache\n  jumpnb cache prune --older-than 30\n  jumpnb cache prune --max-size 2GB",
		Args:      cobra.MatchAll(cobra.MaximumNArgs(1), cobra.OnlyValidArgs),
		ValidArgs: []string{"prune"},
		RunE: func(c *cobra.Command, args []string) error {
			limited := p.all || p.maxSize != "" || c.Flag("older-than").Changed
			if limited != (len(args) == 1) {
				return wrongCallf("prune goes with --older-than, --max-size or --all")
			}
			if !c.Flag("older-than").Changed {
				p.olderThan = math.Inf(1)
			}
			if err := anchorPaths(); err != nil {
				return err
			}
			return p.run(&report{command: c}, limited)
		},
	}
	c.Flags().Float64Var(&p.olderThan, "older-than", 0, "delete what was not used for so many `DAYS`")
	c.Flags().StringVar(&p.maxSize, "max-size", "", "delete until at most `SIZE` is left, such as 500MB or 2GB")
	c.Flags().BoolVar(&p.all, "all", false, "delete every result")
	return c
}

func (p pruning) run(r *report, prune bool) error {
	limit, err := parseSize(p.maxSize)
	if err != nil || !(p.olderThan >= 0) {
		return wrongCallf("--older-than takes a number of days, and --max-size a size such as 500MB or 2GB")
	}
	if host.CacheFolder() == "" {
		return errors.New("the cache is off: leave out --no-cache, and unset JUMPNB_CACHE or let it name a folder")
	}
	entries, err := host.CacheEntries()
	if err != nil {
		return err
	}
	var size int64
	for _, e := range entries {
		size += e.Bytes
	}
	before, deleted := size, 0
	for _, e := range entries {
		if p.all || float64(size) > limit || time.Since(e.LastUsed).Hours()/24 > p.olderThan {
			if err := os.RemoveAll(e.Path); err != nil {
				return err
			}
			size, deleted = size-e.Bytes, deleted+1
		}
	}
	if prune {
		r.result(fmt.Sprintf("Deleted %d entries, %s", deleted, formatSize(before-size)))
	}
	r.result(fmt.Sprintf("%s: %d entries, %s", host.CacheFolder(), len(entries)-deleted, formatSize(size)))
	return nil
}

const sizePrefixes = "kMGT"

// parseSize reads bytes, with a decimal prefix. An empty text is no limit.
func parseSize(text string) (float64, error) {
	if text == "" {
		return math.Inf(1), nil
	}
	text, unit := strings.TrimSuffix(strings.ToUpper(text), "B"), 1.0
	for i, prefix := range strings.ToUpper(sizePrefixes) {
		if number, found := strings.CutSuffix(text, string(prefix)); found {
			text, unit = number, math.Pow(1000, float64(i+1))
			break
		}
	}
	size, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err == nil && !(size >= 0) {
		err = strconv.ErrRange
	}
	return size * unit, err
}

func formatSize(bytes int64) string {
	size, prefix := float64(bytes)/1000, 0
	for ; size >= 1000 && prefix+1 < len(sizePrefixes); prefix++ {
		size /= 1000
	}
	return fmt.Sprintf("%.1f %cB", size, sizePrefixes[prefix])
}
