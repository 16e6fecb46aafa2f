// Package series holds calendar dates and dated values, and aligns series of
// different frequencies without looking ahead.
package series
