// Package read understands the data files that researchers have: Ken French's,
// Yahoo's, FRED's, CRSP's, option quotes, intraday prices, and plain tables.
//
// Every reader returns a Report of what it understood. What a file does not
// tell is asked for through Options, and never guessed.
package read
