package xiaozhou

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"

	"github.com/jumprisk/jumprisk/jumpnb/internal/scratch"
	"github.com/jumprisk/jumprisk/jumpnb/stockjump"
)

// stockDay is what the sorts need of a stock on one of the market's days.
type stockDay struct {
	day int
	// logReturn is in percent, and -Inf for a total loss. The rest was known the evening before.
	logReturn, beta float64
	premium         stockjump.Parts
}

const (
	blockDays = 32
	// A record is the day within its block, and six numbers.
	recordBytes = 1 + 6*8
	chunkBytes  = 512 * recordBytes
)

// spill takes the panel a stock at a time, and gives it back a day at a time.
// Each block of days fills a chunk in memory, and full chunks go to a scratch
// file. A small panel never fills one.
type spill struct {
	blocks []block
	file   *os.File
	size   int64
}

type block struct {
	// chunks are positions in the file, and tail holds the records after those.
	chunks []int64
	tail   []byte
}

func newSpill(days int) *spill { return &spill{blocks: make([]block, days/blockDays+1)} }

func (s *spill) add(days []stockDay) error {
	for _, d := range days {
		b, parts := &s.blocks[d.day/blockDays], list(d.premium)
		b.tail = append(b.tail, byte(d.day%blockDays))
		for _, v := range [...]float64{d.logReturn, d.beta, parts[0], parts[1], parts[2], parts[3]} {
			b.tail = binary.LittleEndian.AppendUint64(b.tail, math.Float64bits(v))
		}
		if len(b.tail) == chunkBytes {
			if err := s.flush(b); err != nil {
				return fmt.Errorf("the sorts need %d bytes of scratch space for each stock-day, in the cache's folder or else in TMPDIR: %w", recordBytes, err)
			}
		}
	}
	return nil
}

func (s *spill) flush(b *block) (err error) {
	if s.file == nil {
		if s.file, err = scratch.File(); err != nil {
			return err
		}
	}
	_, err = s.file.Write(b.tail)
	b.chunks, b.tail, s.size = append(b.chunks, s.size), b.tail[:0], s.size+chunkBytes
	return err
}

// eachBlock hands over the days in order, each with its stocks in the order in which they were added.
func (s *spill) eachBlock(use func(days [][]stockDay)) error {
	days, chunk := make([][]stockDay, blockDays), make([]byte, chunkBytes)
	for i, b := range s.blocks {
		for t := range days {
			days[t] = days[t][:0]
		}
		for _, position := range b.chunks {
			if _, err := s.file.ReadAt(chunk, position); err != nil {
				return err
			}
			decode(chunk, i*blockDays, days)
		}
		decode(b.tail, i*blockDays, days)
		use(days)
	}
	return nil
}

func decode(records []byte, first int, days [][]stockDay) {
	for ; len(records) > 0; records = records[recordBytes:] {
		var v [6]float64
		for k := range v {
			v[k] = math.Float64frombits(binary.LittleEndian.Uint64(records[1+8*k:]))
		}
		t := int(records[0])
		premium := stockjump.Parts{SystematicDiffusive: v[2], SystematicJump: v[3], IdiosyncraticDiffusive: v[4], IdiosyncraticJump: v[5]}
		days[t] = append(days[t], stockDay{first + t, v[0], v[1], premium})
	}
}

func (s *spill) close() {
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted
	}
}
