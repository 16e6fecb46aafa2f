package main

import (
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb"
	"github.com/jumprisk/jumprisk/jumpnb/garchjump"
)

var maheuPaper = paper{
	name: "maheu", from: "1926", to: "2007",
	models: "maheu/NAME       " + strings.Join(garchjump.Names(), ", "),
	checkModel: func(name string) error {
		_, err := garchjump.Named(name)
		return err
	},
	declare: withoutFlags(jumpnb.Maheu),
}
