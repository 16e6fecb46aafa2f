package download

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/jumprisk/jumprisk/jumpnb/internal/atomicfile"
	"github.com/jumprisk/jumprisk/jumpnb/read"
	"github.com/jumprisk/jumprisk/jumpnb/series"
)

// Downloader fills a sample folder. Only Dir need be set.
type Downloader struct {
	Dir string
	// Overwrite allows replacing a file that was not downloaded here, was changed since, or is much longer than the new one.
	Overwrite bool
	// Mirror, if set, is asked for Mirror/HOST/PATH in place of https://HOST/PATH.
	Mirror string
	// Timeout bounds each of the three attempts at a file, and Pause is the
	// wait before the second. They default to a minute and two seconds.
	Timeout, Pause time.Duration
}

// Record is what sources.json holds on a file.
type Record struct {
	URL       string    `json:"url"`
	Retrieved time.Time `json:"retrieved"`
	SHA256    string    `json:"sha256"`
	// Values counts the observations from First to Last.
	Values int         `json:"values"`
	First  series.Date `json:"first"`
	Last   series.Date `json:"last"`
}

// ErrKept marks an item that was not fetched, since the folder has the user's own file for its role.
var ErrKept = errors.New("your own file stays")

const ledgerName = "sources.json"

type ledger struct {
	Version int               `json:"version"`
	Files   map[string]Record `json:"files"`
}

// Missing returns the items for which the folder has no file, under any extension or letter case.
func (d Downloader) Missing(items []Item) []Item {
	return slices.DeleteFunc(slices.Clone(items), func(item Item) bool { return len(d.namesakes(item)) > 0 })
}

// namesakes lists what a sample would take for the item's role.
func (d Downloader) namesakes(item Item) []string {
	found := []string{d.Dir}
	for name := range strings.SplitSeq(item.Path, "/") {
		var inside []string
		for _, dir := range found {
			entries, _ := os.ReadDir(dir) // a missing folder holds nothing
			for _, e := range entries {
				if strings.EqualFold(read.Stem(e.Name()), read.Stem(name)) {
					inside = append(inside, filepath.Join(dir, e.Name()))
				}
			}
		}
		found = inside
	}
	return found
}

// Fetch downloads the items, and calls done for each, one call at a time.
// Providers are asked side by side, each for one file after another. A file that
// fails leaves the old one in place and does not stop the rest. The error is for the folder as a whole.
func (d Downloader) Fetch(ctx context.Context, items []Item, done func(Item, Record, error)) error {
	book, err := d.readLedger()
	if err != nil {
		return err
	}
	queues := map[Provider][]Item{}
	for _, item := range items {
		if !filepath.IsLocal(filepath.FromSlash(item.Path)) {
			return fmt.Errorf("%q lies outside the sample folder", item.Path)
		}
		queues[item.Provider] = append(queues[item.Provider], item)
	}
	if err := os.MkdirAll(d.Dir, 0o755); err != nil {
		return err
	}
	var mu sync.Mutex
	var providers sync.WaitGroup
	for _, queue := range queues {
		providers.Go(func() {
			var refused error
			for _, item := range queue {
				mu.Lock()
				old := book.Files[item.Path]
				mu.Unlock()
				var body []byte
				var record Record
				err := d.mayReplace(item, old)
				if err == nil && refused != nil {
					err = fmt.Errorf("not asked for, after %w", refused)
				} else if err == nil {
					body, record, err = d.checked(ctx, item, old)
					if _, ok := errors.AsType[refusal](err); ok {
						refused = err
					}
				}
				if ctx.Err() != nil {
					return
				}
				mu.Lock()
				if err == nil {
					err = d.store(book, item, body, record)
				}
				done(item, record, err)
				mu.Unlock()
			}
		})
	}
	providers.Wait()
	return ctx.Err()
}

func (d Downloader) readLedger() (ledger, error) {
	book, path := ledger{Files: map[string]Record{}}, filepath.Join(d.Dir, ledgerName)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return ledger{1, book.Files}, nil
	} else if err == nil && (json.Unmarshal(text, &book) != nil || book.Version != 1 || book.Files == nil) {
		err = fmt.Errorf("%s is not a record of downloads that this version can read: move it away", path)
	}
	return book, err
}

func (d Downloader) store(book ledger, item Item, body []byte, record Record) error {
	if err := atomicfile.Write(filepath.Join(d.Dir, item.Path), body); err != nil {
		return err
	}
	book.Files[item.Path] = record
	text, err := json.MarshalIndent(book, "", "  ")
	if err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(d.Dir, ledgerName), append(text, '\n'))
}

func checksum(content []byte) string { return fmt.Sprintf("%x", sha256.Sum256(content)) }

// mayReplace guards the user's data, and a role from having two files.
func (d Downloader) mayReplace(item Item, old Record) error {
	target := filepath.Join(d.Dir, item.Path)
	for _, other := range d.namesakes(item) {
		if filepath.Base(other) != filepath.Base(target) {
			return fmt.Errorf("%w: move %s away to download this one", ErrKept, filepath.Base(other))
		}
	}
	if content, err := os.ReadFile(target); !errors.Is(err, fs.ErrNotExist) && !d.Overwrite && checksum(content) != old.SHA256 {
		return fmt.Errorf("%w: it was not downloaded here, or has changed since; the overwrite option replaces it", ErrKept)
	}
	return nil
}

// checked fetches an item and reads it as a sample would.
func (d Downloader) checked(ctx context.Context, item Item, old Record) ([]byte, Record, error) {
	address := d.address(item)
	body, err := d.fetch(ctx, address)
	if err != nil {
		return nil, Record{}, err
	}
	scratch, err := os.MkdirTemp("", "jumpnb-download-")
	if err != nil {
		return nil, Record{}, err
	}
	defer os.RemoveAll(scratch)
	file := filepath.Join(scratch, path.Base(item.Path))
	if err := os.WriteFile(file, body, 0o600); err != nil {
		return nil, Record{}, err
	}
	values, err := readAs(item, file)
	switch {
	case err != nil:
		return nil, Record{}, fmt.Errorf("the answer is not the data: %s", strings.ReplaceAll(err.Error(), file, "it"))
	case values.Len() < 2 || values.Dates == nil:
		return nil, Record{}, errors.New("the answer is not the data: it has no dated series")
	case 10*values.Len() < 9*old.Values && !d.Overwrite:
		return nil, Record{}, fmt.Errorf("the answer has %d values where the last had %d; the overwrite option takes it all the same", values.Len(), old.Values)
	}
	span := values.Span()
	return body, Record{address, time.Now().UTC().Truncate(time.Second), checksum(body), values.Len(), span.From, span.To}, nil
}

func readAs(item Item, file string) (series.Series, error) {
	switch {
	case strings.HasPrefix(item.Path, "portfolios/"):
		members, err := read.Panel(file, read.Options{})
		if err == nil && len(members) < 10 {
			err = errors.New("it has fewer than ten portfolios")
		}
		if err != nil {
			return series.Series{}, err
		}
		return members[len(members)-1].Returns, nil
	case item.Provider == French || item.Provider == Yahoo:
		daily, err := read.Returns(file, read.Options{})
		return daily.Returns, err
	}
	levels, _, err := read.Levels(file, read.Options{})
	return levels, err
}
