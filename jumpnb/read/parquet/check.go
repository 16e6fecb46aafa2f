package parquet

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/zstd"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// maxPages limits what is in memory at once: each column's dictionary and largest page, unpacked.
const maxPages = 512 << 20

var errPage = errors.New("a page is damaged")

// checkPages reads the pages' headers, since the library allocates whatever they state.
func checkPages(file *parquet.File, group *format.RowGroup, columns []*column) error {
	var held int64
	buffer := bufio.NewReaderSize(nil, 1024)
	for _, c := range columns {
		chunk := &group.Columns[c.index].MetaData
		start := chunk.DataPageOffset
		if chunk.DictionaryPageOffset > 0 {
			start = chunk.DictionaryPageOffset
		}
		if start < 0 || chunk.TotalCompressedSize < 0 || chunk.TotalCompressedSize > file.Size()-start {
			return errPage
		}
		var largest, values int64
		for pages := io.NewSectionReader(file, start, chunk.TotalCompressedSize); values < group.NumRows; {
			var h format.PageHeader
			buffer.Reset(pages)
			if err := thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(buffer)).Decode(&h); err != nil || h.CompressedPageSize < 0 {
				return errPage
			}
			end, _ := pages.Seek(int64(h.CompressedPageSize)-int64(buffer.Buffered()), io.SeekCurrent)
			count := int64(max(h.DataPageHeader.V.NumValues, h.DataPageHeaderV2.V.NumValues, 0))
			if values += count; end > pages.Size() || values > group.NumRows || int64(h.UncompressedPageSize) > max(chunk.TotalUncompressedSize, chunk.TotalCompressedSize) {
				return errPage
			}
			// A value takes 8 bytes once decoded, and a null, which takes next to none in the page, takes one.
			size := int64(max(h.CompressedPageSize, h.UncompressedPageSize))
			size = max(size, min(8*count, 8*size+2*count), 4*int64(h.DictionaryPageHeader.V.NumValues))
			if h.Type == format.DictionaryPage {
				held += size
			} else {
				largest = max(largest, size)
			}
		}
		if held += largest; held > maxPages {
			return fmt.Errorf("its pages are over the limit of %d MiB, so it needs smaller row groups", maxPages>>20)
		}
	}
	return nil
}

// checked is a codec whose data state their own unpacked size. That must be
// no more than the page's header does, for which the library has made room.
type checked struct {
	compress.Codec
	stated func(packed []byte) uint64
}

func (c checked) Decode(room, packed []byte) ([]byte, error) {
	if c.stated(packed) > uint64(cap(room)) {
		return nil, errPage
	}
	return c.Codec.Decode(room, packed)
}

var checkedCodecs = []compress.Codec{
	checked{&parquet.Snappy, func(packed []byte) uint64 {
		size, _ := binary.Uvarint(packed)
		return size
	}},
	checked{&parquet.Zstd, func(packed []byte) uint64 {
		var h zstd.Header
		_ = h.Decode(packed) // the codec reports the fault
		return h.FrameContentSize
	}},
}
