// Package read understands the data files that researchers have: vendors' daily
// files such as CRSP's and Ken French's, option quotes, intraday prices, and plain tables.
//
// A vendor's file is read by its conventions, and any other by the evidence of
// its values. The reading is then cross-checked, and every reader returns a Report
// of what it understood. What a file does not show is asked for through Options.
package read
