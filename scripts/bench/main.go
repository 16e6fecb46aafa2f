// Bench measures jumpnb's speed.
//
//	go run ./scripts/bench PEERS [maheu] [li] [xiaozhou] [garch]
//
// times our fits beside the peers', in one run: on the same data, from the same
// start, on one core each, with no cache. It checks that both reach the same
// maximum, or that ours is higher. PEERS is the folder that holds reference,
// sample and known-answers. A peer that is absent is skipped.
//
//	go run ./scripts/bench against OLDER PEERS [-stocks N] [-days N] [-only stocks|maheu|figures]
//
// times whole jobs beside the older jumpnb command at the path OLDER, on all
// cores and with no cache, and compares their peak memory and their maxima.
//
//	go run ./scripts/bench sample DIR [-stocks N] [-days N]
//
// writes a sample folder of any number of simulated stocks.
package main

import (
	"flag"
	"fmt"
	"os"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb"
)

func main() {
	if len(os.Args) < 2 || strings.HasPrefix(os.Args[1], "-") {
		usage()
	}
	switch first, rest := os.Args[1], os.Args[2:]; first {
	case "against":
		jumpnb.Check(runAgainst(rest))
	case "sample":
		jumpnb.Check(runSample(rest))
	default:
		jumpnb.Check(runPeers(first, rest))
	}
}

func usage() {
	fmt.Fprint(os.Stderr, `usage: bench PEERS [maheu] [li] [xiaozhou] [garch]
       bench against OLDER PEERS [-stocks N] [-days N] [-only stocks|maheu|figures]
       bench sample DIR [-stocks N] [-days N]
PEERS is the folder that holds reference, sample and known-answers. OLDER is an older jumpnb command.
`)
	os.Exit(2)
}

// operands parses flags wherever they stand among count other arguments, and returns those.
func operands(flags *flag.FlagSet, args []string, count int) (found []string) {
	for _ = flags.Parse(args); flags.NArg() > 0; _ = flags.Parse(flags.Args()[1:]) {
		found = append(found, flags.Arg(0))
	}
	if len(found) != count {
		usage()
	}
	return found
}
