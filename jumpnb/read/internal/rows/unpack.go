package rows

import (
	"archive/zip"
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/jumprisk/jumprisk/jumpnb/internal/scratch"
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
	return s.member(z, c, depth)
}

func damagedArchive(err error) error {
	return fmt.Errorf("the archive is damaged (%w): download or pack it again", err)
}

// member returns the text of what an archive holds.
func (s *Source) member(content io.Reader, c Choice, depth int) (io.Reader, error) {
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
	// The binary formats are read out of order, so they are unpacked into a file.
	whole, err := scratch.File()
	if err != nil {
		return nil, err
	}
	s.unpacked = append(s.unpacked, whole)
	size, err := io.Copy(whole, buffered)
	if _, ofDisk := errors.AsType[*fs.PathError](err); ofDisk || errors.Is(err, errUnpacked) {
		return nil, err
	} else if err != nil {
		return nil, damagedArchive(err)
	}
	return s.unpack(whole, size, c, depth+1)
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
		return 0, io.ErrUnexpectedEOF
	}
	return r.ReaderAt.ReadAt(p, offset)
}

func (s *Source) unzip(file io.ReaderAt, size int64, c Choice, depth int) (io.Reader, error) {
	ration := &rationed{file, maxDirectory}
	archive, err := zip.NewReader(ration, size)
	if ration.left < 0 {
		return nil, fmt.Errorf("the archive's list of files is over the limit of %d MiB: unpack it and name the one you mean", maxDirectory>>20)
	} else if err != nil {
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
	return s.member(member, c, depth)
}
