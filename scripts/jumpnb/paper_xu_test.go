package main

import (
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/papers"
	"github.com/jumprisk/jumprisk/jumpnb/sample"
)

func TestXusFlagsChooseItsOptions(t *testing.T) {
	s := sample.Bundled()
	open := func(args string) (papers.Study, error) {
		flags := pflag.NewFlagSet("xu", pflag.ContinueOnError)
		open := xuPaper.declare(flags, flags)
		if err := flags.Parse(strings.Fields(args)); err != nil {
			t.Fatal(err)
		}
		return open(request{sample: s})
	}
	for args, want := range map[string]papers.Study{
		"":                                  jumpnb.Xu(s),
		"--rate 0 --detected-jumps":         jumpnb.Xu(s).WithRate(0).WithDetectedJumps(),
		"--log-linear-index --fitted-calls": jumpnb.Xu(s).WithLogLinearIndex().WithFittedCalls(),
		"--jump-index 0.012,0.015":          jumpnb.Xu(s).WithJumpIndex(0.012, 0.015),
	} {
		if got, err := open(args); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%q gives %+v, %v", args, got, err)
		}
	}
	for _, args := range []string{"--rate 2.4", "--rate 2%", "--jump-index 0.01", "--jump-index 0.01,0.01 --log-linear-index"} {
		if _, err := open(args); err == nil {
			t.Errorf("%q is accepted", args)
		}
	}
}
