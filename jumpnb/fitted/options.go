package fitted

import (
	"fmt"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/exhibit"
	"github.com/jumprisk/jumprisk/jumpnb/internal/cache"
	"github.com/jumprisk/jumprisk/jumpnb/internal/lists"
	"github.com/jumprisk/jumprisk/jumpnb/mle"
	"github.com/jumprisk/jumprisk/jumpnb/model"
)

// Options is a list of options. Of two on one thing, the later counts.
type Options []Option

func (o Options) keep(wanted func(Option) bool) Options {
	return slices.DeleteFunc(slices.Clone(o), func(option Option) bool { return !wanted(option) })
}

func (o Options) without(kind optionKind) Options {
	return o.keep(func(option Option) bool { return option.kind != kind })
}

func (o Options) has(option Option) bool {
	return slices.ContainsFunc(o, func(own Option) bool { return own.key() == option.key() })
}

// settled drops the options that later ones override. A variable that comes
// again with another lag gets that lag in its name.
func (o Options) settled() (settled Options) {
	for _, option := range o {
		if option.isOutside() && slices.ContainsFunc(settled, func(e Option) bool {
			return e.Parameter() == option.Parameter() && e.isOutside() && e.lag != option.lag
		}) {
			option.name = fmt.Sprintf("%s_lag%d", option.name, option.lag)
		}
		settled = append(slices.DeleteFunc(settled, option.replaces), option)
	}
	return settled
}

// For keeps the options that have meaning for a model.
func (o Options) For(m model.Model) Options {
	o = o.settled()
	names := paramNames(m.Params())
	for _, option := range o {
		if option.isOutside() && option.enters(m) {
			names = append(names, option.Parameter())
		}
	}
	return o.keep(func(option Option) bool {
		return option.kind == starting || option.kind == capping && hasIntensity(m) || slices.Contains(names, option.Parameter())
	})
}

// ForParams keeps the number of starts, the cap, and the restrictions of the given parameters.
func (o Options) ForParams(params []mle.Param) Options {
	return o.settled().keep(func(option Option) bool {
		return option.kind == starting || option.kind == capping || option.restricts() && slices.Contains(paramNames(params), option.name)
	})
}

// Check refuses an option that makes no sense, or has meaning for none of the models.
func (o Options) Check(models ...model.Model) error {
	var taken Options
	var names []string
	who := "any of these models"
	for _, m := range models {
		own := o.For(m)
		taken = append(taken, own...)
		for _, name := range slices.Concat(paramNames(m.Params()), lists.Map(own.keep(Option.isOutside), Option.Parameter)) {
			if !slices.Contains(names, name) {
				names = append(names, name)
			}
		}
		if len(models) == 1 {
			who = m.Name()
		}
	}
	for _, option := range o.settled() {
		switch {
		case option.Err() != nil:
			return option.Err()
		case taken.has(option):
		case option.restricts():
			return noParameter(who, option.name, names)
		case option.kind == capping:
			return fmt.Errorf("there is no jump intensity to cap in %s: leave the cap out", who)
		default:
			return fmt.Errorf("there is no place for %v in %s: outside variables enter the GARCH-jump models, such as maheu/prudence", option, who)
		}
	}
	return nil
}

func hasIntensity(m model.Model) bool {
	cappable, ok := m.(model.Cappable)
	return ok && cappable.HasIntensity()
}

func noParameter(who, name string, names []string) error {
	return fmt.Errorf("there is no parameter %q in %s: the names are %s", name, who, strings.Join(names, ", "))
}

func paramNames(params []mle.Param) []string {
	return lists.Map(params, func(p mle.Param) string { return p.Name })
}

// Search adds the restrictions, the cap and the number of starts to the options of a search.
func (o Options) Search(opts mle.Options) mle.Options {
	for _, option := range o {
		switch {
		case option.restricts():
			opts.Restrictions = opts.Restrictions.Bound(option.name, option.lower, option.upper)
		case option.kind == capping:
			opts.Restrictions = opts.Restrictions.CapIntensity(option.upper)
		case option.kind == starting:
			opts.Starts = option.starts
		}
	}
	return opts
}

// Key is a part of a cache key.
func (o Options) Key() string { return cache.Key(lists.Map(o.settled(), Option.key)...) }

// String lists the options, as in "psi_s = 0, 20 starts".
func (o Options) String() string { return strings.Join(lists.Map(o.settled(), Option.String), ", ") }

// Describe notes the options, if there are any.
func (o Options) Describe(c *exhibit.Caption) {
	const mostWords = 20
	if len(o) == 0 {
		return
	}
	text := exhibit.Literal("With " + o.String() + ".")
	if len(strings.Fields(text)) > mostWords {
		c.Detail("", "%s", text)
		text = fmt.Sprintf("With %d restrictions and other options.", len(o.settled()))
	}
	if !slices.Contains(c.Notes, text) {
		c.Notes = append(c.Notes, text)
	}
}
