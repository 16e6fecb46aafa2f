package rows

import (
	"archive/zip"
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/read/internal/grid"
	"github.com/jumprisk/jumprisk/jumpnb/read/internal/xlsx"
)

const (
	// No table packs better than maxPacking, once it is past packingGrace.
	maxPacking   = 400
	packingGrace = 32 << 20
	// maxDirectory limits an archive's list of members, which is held in memory.
	maxDirectory = 16 << 20
)

var errUnpacked = fmt.Errorf("it unpacks past the limit (%d GiB, or %d times its own size): unpack it yourself and split it", MaxUnpacked>>30, maxPacking)

func unpacksTooFar(packed, unpacked float64) bool {
	return unpacked > min(MaxUnpacked, packingGrace+maxPacking*packed)
}

// unpack returns the text of a file that lies within depth archives.
func (s *Source) unpack(file io.ReaderAt, size int64, c Choice, depth int) (io.Reader, error) {
	whole := io.NewSectionReader(file, 0, size)
	head := make([]byte, signatureLength)
	n, _ := whole.ReadAt(head, 0) // a read error comes back with the rows
	head, s.size = head[:n], size
	switch f := formatOf(head); {
	case f == nil:
		return whole, nil
	case f.refusal != "":
		return nil, errors.New(f.refusal)
	case f.sheets != nil:
		return s.render(f.name, c, func() ([]grid.Sheet, error) { return f.sheets(file, size) })
	case depth > 1:
		return nil, errors.New("it holds an archive within an archive: unpack it yourself")
	case f.name == "zip":
		return s.unzip(file, size, c, depth)
	}
	z := &gunzipper{packed: whole, size: &s.size}
	var err error
	if z.Reader, err = gzip.NewReader(whole); err != nil {
		return nil, damagedArchive(err)
	}
	return s.member(z, 0, c, depth)
}

func damagedArchive(err error) error {
	return fmt.Errorf("the archive is damaged (%w): download or pack it again", err)
}

// member returns the text of what an archive holds, whose size is 0 if it is not stated.
func (s *Source) member(content io.Reader, size int64, c Choice, depth int) (io.Reader, error) {
	buffered := bufio.NewReaderSize(content, signatureLength)
	head, _ := buffered.Peek(signatureLength)
	switch f := formatOf(head); {
	case f == nil:
		return buffered, nil
	case f.refusal != "":
		return nil, errors.New(f.refusal)
	case f.sheets != nil && c.onlyText:
		return nil, errors.ErrUnsupported
	}
	// The binary formats are read out of order, so they are unpacked into memory.
	var whole bytes.Buffer
	for size <= MaxWhole {
		if _, err := io.CopyN(&whole, buffered, 1<<20); err == io.EOF {
			return s.unpack(bytes.NewReader(whole.Bytes()), int64(whole.Len()), c, depth+1)
		} else if err != nil {
			return nil, damagedArchive(err)
		}
		if size = int64(whole.Len()); size > packingGrace {
			size = max(size, s.size)
			whole.Grow(int(min(size, MaxWhole)) - min(whole.Len(), MaxWhole))
		}
	}
	return nil, fmt.Errorf("the file in the archive is over the limit of %d MiB for one that is not text: unpack it yourself", MaxWhole>>20)
}

// gunzipper projects the size of a gzip stream, which states none, from what it has unpacked so far.
type gunzipper struct {
	*gzip.Reader
	packed   *io.SectionReader
	unpacked int64
	size     *int64
}

func (g *gunzipper) Read(p []byte) (int, error) {
	n, err := g.Reader.Read(p)
	g.unpacked += int64(n)
	used, _ := g.packed.Seek(0, io.SeekCurrent)
	*g.size = int64(float64(g.unpacked) / float64(used) * float64(g.packed.Size()))
	if g.unpacked > packingGrace && unpacksTooFar(float64(g.packed.Size()), float64(*g.size)) {
		return 0, errUnpacked
	}
	return n, err
}

// rationed is a file that gives only so many bytes.
type rationed struct {
	io.ReaderAt
	left int64
}

func (r *rationed) ReadAt(p []byte, offset int64) (int, error) {
	if r.left -= int64(len(p)); r.left < 0 {
		return 0, fmt.Errorf("its list of files is over the limit of %d MiB", maxDirectory>>20)
	}
	return r.ReaderAt.ReadAt(p, offset)
}

func (s *Source) unzip(file io.ReaderAt, size int64, c Choice, depth int) (io.Reader, error) {
	ration := &rationed{file, maxDirectory}
	archive, err := zip.NewReader(ration, size)
	if err != nil {
		return nil, damagedArchive(err)
	}
	ration.left = 1 << 62
	var all, tables []*zip.File
	for _, member := range archive.File {
		name := strings.ToLower(member.Name)
		switch base := path.Base(name); {
		case refusedMembers[name] != "":
			return nil, errors.New(refusedMembers[name])
		case unpacksTooFar(float64(size), float64(member.UncompressedSize64)):
			return nil, errUnpacked // package zip holds a member to the size that it states
		case !member.FileInfo().IsDir() && !strings.HasPrefix(base, "."):
			all = append(all, member)
		}
	}
	if xlsx.Is(archive) {
		return s.render("xlsx", c, func() ([]grid.Sheet, error) { return xlsx.Sheets(archive) })
	}
	// A table may come with a description.
	for _, extensions := range [][]string{{".csv"}, {".xlsx", ".xls", ".dta", ".parquet", ".tsv"}, nil} {
		if len(tables) == 0 {
			tables = slices.DeleteFunc(slices.Clone(all), func(member *zip.File) bool {
				return extensions != nil && !slices.Contains(extensions, strings.ToLower(path.Ext(member.Name)))
			})
		}
	}
	if len(tables) != 1 {
		return nil, fmt.Errorf("the archive holds %d data files, not one: unpack it and name the one you mean", len(tables))
	}
	member, err := tables[0].Open()
	if err != nil {
		return nil, damagedArchive(err)
	}
	s.size = int64(tables[0].UncompressedSize64)
	return s.member(member, s.size, c, depth)
}
