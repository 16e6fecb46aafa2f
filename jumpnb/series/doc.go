// Package series holds calendar dates and dated values. It lags them, compounds
// them to weeks or months, and aligns them, without looking ahead and without
// bridging a gap in the dates unsaid.
package series
