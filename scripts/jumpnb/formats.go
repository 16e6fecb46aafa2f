package main

// The command reads every format, also those that a notebook's cell must ask for.
import _ "github.com/jumprisk/jumprisk/jumpnb/read/parquet"
