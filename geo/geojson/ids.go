package geojson

import (
	"bytes"
	"hash/fnv"
	"slices"
	"strconv"

	"github.com/geokm/geokm/geo"
)

// idProperty returns the property that is to hold the features' ids, or "" if
// they can stay ids. They cannot if any would repeat: QGIS selects by them.
func idProperty(tables []*geo.Table) string {
	if !slices.ContainsFunc(tables, hasIDs) || !idsRepeat(tables) {
		return ""
	}
	taken := map[string]bool{}
	for _, table := range tables {
		columns, _ := table.Schema()
		for _, column := range columns {
			taken[column.Name] = true
		}
	}
	name := "feature_id"
	for taken[name] {
		name = "geokm_" + name
	}
	return name
}

func hasIDs(table *geo.Table) bool {
	for _, source := range table.Sources {
		for i := range source.Points {
			if source.ID(i) != nil {
				return true
			}
		}
	}
	return false
}

// idsRepeat compares hashes, to save memory. A collision would only move the ids needlessly.
func idsRepeat(tables []*geo.Table) bool {
	total := 0
	for _, table := range tables {
		total += table.Len
	}
	hashes := make([]uint64, 0, total)
	hash := fnv.New64a()
	note := func(id []byte) {
		hash.Reset()
		_, _ = hash.Write(id) // it never fails
		hashes = append(hashes, hash.Sum64())
	}
	var f geo.Feature
	for _, table := range tables {
		for i := 0; i < table.Len && len(table.Sources) > 0; i++ {
			if table.Load(i, &f); f.Source != nil && f.Source.ID(f.Index) != nil {
				note(bytes.Trim(f.Source.ID(f.Index), `"`)) // 7 and "7" are one id to most readers
			}
		}
	}
	// GDAL numbers the features that have no id from 0, whatever ids the others have.
	var number []byte
	for n := range total - len(hashes) {
		number = strconv.AppendInt(number[:0], int64(n), 10)
		note(number)
	}
	slices.Sort(hashes)
	return len(slices.Compact(hashes)) < total
}
