// Package download fills a sample folder from the public providers: Ken French's
// library, FRED, Yahoo, Cboe and the Philadelphia Fed.
//
// A file is saved as the provider sent it, and only once package read has
// understood it. The folder's sources.json records each file's address, date
// and checksum. The data keep their providers' terms. Yahoo's live bar, of a
// session that is still open, is neither counted there nor ever read.
//
// It is tested on stored responses, and has not been tried against the live providers.
package download
