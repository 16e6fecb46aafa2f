package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// divisible is a study whose stocks can be fitted by many processes that share a cache.
type divisible interface {
	FitShard(index, count int) (stocks, alreadyDone int, err error)
	Unfinished(count int) (tickersByShard [][]string, err error)
}

// mostShards is far beyond any cluster's array limit.
const mostShards = 100_000

// withShards gives a study command the flags --shard, which does a share of
// the fits in place of the work, and --assemble, which does the work only if no fit is missing.
func withShards(c *cobra.Command, work func(*cobra.Command, []study) error) func(*cobra.Command, []study) error {
	shard := c.Flags().String("shard", "", "only fit share `I/N` of the stocks into the cache, with I from 1 to N")
	assemble := c.Flags().Int("assemble", 0, "go on only if all `N` shards are finished, and otherwise say what is missing")
	return func(c *cobra.Command, studies []study) error {
		sharding, assembling := c.Flags().Changed("shard"), c.Flags().Changed("assemble")
		if !sharding && !assembling {
			return work(c, studies)
		}
		if sharding && assembling {
			return wrongCallf("give --shard or --assemble, not both: assemble once every shard has ended")
		}
		s, err := divide(studies)
		if err != nil {
			return err
		}
		if sharding {
			return fitShard(c, s, *shard)
		}
		if err := checkFinished(c, s, *assemble); err != nil {
			return err
		}
		return work(c, studies)
	}
}

func divide(studies []study) (divisible, error) {
	s, ok := studies[0].Study.(divisible)
	switch {
	case len(studies) > 1 || !ok:
		return nil, wrongCallf("shards divide a panel of stocks: name one paper that has one, such as xiaozhou")
	case setting("cache") == "off":
		return nil, wrongCallf("shards meet in the cache: drop --no-cache, and let JUMPNB_CACHE name a folder that all of them see")
	}
	return s, nil
}

func parseShard(text string) (index, count int, err error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if errors.Join(indexErr, countErr) != nil || index < 1 || index > count {
		return 0, 0, wrongCallf("--shard is %q: give I/N with I from 1 to N, such as 3/200", text)
	}
	return index, count, nil
}

func fitShard(c *cobra.Command, s divisible, shard string) error {
	index, count, err := parseShard(shard)
	if err != nil {
		return err
	}
	stocks, alreadyDone, err := s.FitShard(index, count)
	if err == nil {
		fmt.Fprintf(c.ErrOrStderr(), "Shard %d/%d is finished. Stocks: %d, of which already in the cache: %d.\n", index, count, stocks, alreadyDone)
	}
	return err
}

// backlog is what the shards have yet to do.
type backlog struct {
	// shards numbers the unfinished ones from 1, and tickers holds the missing stocks of each.
	shards  []int
	tickers [][]string
	stocks  int
}

func backlogOf(s divisible, count int) (b backlog, err error) {
	if count < 1 || count > mostShards {
		return b, wrongCallf("the number of shards is %d: give one from 1 to %d", count, mostShards)
	}
	unfinished, err := s.Unfinished(count)
	for i, tickers := range unfinished {
		if len(tickers) > 0 {
			b.shards, b.tickers, b.stocks = append(b.shards, i+1), append(b.tickers, tickers), b.stocks+len(tickers)
		}
	}
	return b, err
}

// checkFinished lists what is missing and fails, since a table of part of the panel would pass for the whole.
func checkFinished(c *cobra.Command, s divisible, count int) error {
	b, err := backlogOf(s, count)
	if err != nil || b.stocks == 0 {
		return err
	}
	for i, shard := range b.shards {
		fmt.Fprintf(c.ErrOrStderr(), "Shard %d/%d is missing: %s\n", shard, count, strings.Join(b.tickers[i], ", "))
	}
	return fmt.Errorf("nothing was written. Stocks missing: %d, in shards %s. Submit again, or run those shards with the same flags and cache: finished stocks are kept",
		b.stocks, ranges(b.shards))
}

// ranges writes rising numbers as Slurm's --array takes them: 1-3,7.
func ranges(numbers []int) string {
	var runs []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		run := strconv.Itoa(numbers[0])
		if n > 1 {
			run += "-" + strconv.Itoa(numbers[n-1])
		}
		runs, numbers = append(runs, run), numbers[n:]
	}
	return strings.Join(runs, ",")
}
