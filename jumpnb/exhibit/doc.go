// Package exhibit holds tables and figures, their file formats, and their
// display in a notebook. It knows no finance.
//
// Titles, labels and notes are plain Unicode text, in which x_{a} is a
// subscript and x^{a} a superscript. Nothing else has a meaning, in any
// format, and Literal switches those two off.
package exhibit
