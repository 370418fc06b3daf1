package shapefile

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
)

const (
	largestMemoFile = 1 << 30
	memoHeaderSize  = 8 // before each memo, but for those of dBASE III
)

var errMemo = errors.New("the memo file is damaged or belongs to another table")

// A memoFile holds the long values of a table: a .dbt of dBASE or an .fpt of FoxPro.
type memoFile struct {
	data      []byte
	blockSize int64
	foxPro    bool
	budget    int64 // bytes left to hand out, lest every row point at one huge memo
}

func (f dbfField) inMemoFile() bool {
	return f.kind == 'M' || f.kind == 'G' || f.kind == 'P' || f.kind == 'W' || f.kind == 'B' && f.width != 8
}

// openMemos returns nil if the table needs or has no memo file.
func openMemos(files *fileSet, table *dbf) (*memoFile, error) {
	m, suffix := &memoFile{blockSize: 512, foxPro: files.has(".fpt")}, ".dbt"
	if m.foxPro {
		suffix = ".fpt"
	}
	if !files.has(suffix) || !slices.ContainsFunc(table.fields, dbfField.inMemoFile) {
		return nil, nil
	}
	var err error
	if m.data, err = files.load(suffix, largestMemoFile); err != nil {
		return nil, err
	}
	const dBASE3, sizeAtInFPT, sizeAtInDBT = 0x83, 6, 20
	switch {
	case len(m.data) < sizeAtInDBT+2:
	case m.foxPro:
		m.blockSize = int64(big.Uint16(m.data[sizeAtInFPT:]))
	case table.version != dBASE3 && little.Uint16(m.data[sizeAtInDBT:]) != 0:
		m.blockSize = int64(little.Uint16(m.data[sizeAtInDBT:]))
	}
	m.budget = 4 * int64(len(m.data))
	return m, nil
}

// memoBlock reads a cell that points into the memo file; 0 is no memo.
func memoBlock(cell []byte) uint32 {
	if len(cell) == 4 && string(cell) != "    " {
		return little.Uint32(cell)
	}
	block, _ := strconv.ParseUint(string(trimText(cell)), 10, 32)
	return uint32(block)
}

func (m *memoFile) read(block uint32) ([]byte, error) {
	if block == 0 {
		return nil, nil
	}
	start := int64(block) * m.blockSize
	if start >= int64(len(m.data)) || m.budget < 0 {
		return nil, errMemo
	}
	memo := m.data[start:]
	dBASE4 := bytes.HasPrefix(memo, []byte("\xff\xff\x08\x00"))
	if m.foxPro || dBASE4 {
		if len(memo) < memoHeaderSize {
			return nil, errMemo
		}
		end := int64(little.Uint32(memo[4:]))
		if m.foxPro {
			end = memoHeaderSize + int64(big.Uint32(memo[4:]))
		}
		if end < memoHeaderSize || end > int64(len(memo)) {
			return nil, errMemo
		}
		memo = memo[memoHeaderSize:end]
	} else {
		memo, _, _ = bytes.Cut(memo, []byte{endOfTable})
	}
	m.budget -= int64(len(memo))
	return memo, nil
}
