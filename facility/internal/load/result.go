package load

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/geokm/geokm/internal/message"
)

// Result is a plan that geokm wrote.
type Result struct {
	Name         message.Layer
	Sites, Trips *Rows
	Summary      *StoredSummary // nil in a GeoPackage
}

// StoredSummary is what a result's summary says of its model.
type StoredSummary struct {
	Unit, Model string
	Power, Rate float64
	Credit      string
	Projection  struct{ Name string }
}

// ReadResult reads a GeoJSON file, a folder or a GeoPackage.
func (r Reader) ReadResult(ctx context.Context, source Source) (*Result, error) {
	result := &Result{Name: message.Layer(source.Path)}
	again := func() Source { return source }
	if source.Reader != nil {
		data, err := io.ReadAll(source.Reader)
		if err != nil {
			return nil, message.Errorf("%v: %w", result.Name, err)
		}
		again = func() Source { return Source{source.Path, bytes.NewReader(data)} }
	}
	result.Summary = readSummary(again())
	r.Reading.KeepUnplaced = true
	if s := result.Summary; s != nil && s.Projection.Name == "planar" {
		r.Reading.Planar = true
	}

	var sitesErr, tripsErr error
	result.Sites, sitesErr = r.readLayerOf(ctx, again(), "site", "service_cost")
	result.Trips, tripsErr = r.readLayerOf(ctx, again(), "assignment", "distance")
	if err := cmp.Or(ctx.Err(), sitesErr, tripsErr); err != nil {
		return nil, err
	}
	result.Sites.label = guessLabel(result.Sites.Layer, nameLike)
	return result, nil
}

func (r Reader) readLayerOf(ctx context.Context, source Source, role, ownField string) (*Rows, error) {
	layer, err := r.Further(ctx, source, role+"s")
	if err != nil {
		return nil, err
	}
	left := otherRoles(layer, role)
	rows := &Rows{Layer: layer, Points: layer.Points}
	if rows.leaveOut(left); len(rows.Points) == 0 || !IsResult(layer) || !hasFields(layer, ownField) {
		return nil, message.Errorf("%v is not a geokm result with its %ss; give a plan's GeoJSON file, folder or GeoPackage", message.Layer(source.Path), role)
	}
	return rows, nil
}

// readSummary returns nil where there is none. A summary is the first thing of
// any size in a result, so the search stops at the features.
func readSummary(source Source) *StoredSummary {
	var summary *StoredSummary
	if text, err := os.ReadFile(filepath.Join(source.Path, "summary.json")); err == nil && source.Reader == nil {
		if json.Unmarshal(text, &summary) != nil {
			return nil
		}
		return summary
	}
	if source.Reader == nil {
		f, err := os.Open(source.Path)
		if err != nil {
			return nil
		}
		defer f.Close()
		source.Reader = f
	}
	decoder := json.NewDecoder(source.Reader)
	if token, _ := decoder.Token(); token != json.Delim('{') {
		return nil
	}
	for {
		switch member, err := decoder.Token(); {
		case err != nil || member == "features":
			return nil
		case member == "geokm":
			if decoder.Decode(&summary) != nil {
				return nil
			}
			return summary
		case decoder.Decode(new(json.RawMessage)) != nil:
			return nil
		}
	}
}

// Numbers returns a field for each of the rows, with NaN where it is not a number.
func (r *Rows) Numbers(name string) ([]float64, error) {
	field, err := r.Layer.Field(name)
	if err != nil {
		return nil, err
	}
	numbers, _ := r.Layer.Numbers(field)
	if r.kept == nil {
		return numbers, nil
	}
	return pick(numbers, r.kept), nil
}

// ResultPaths lists the files of some results, which no output may replace.
func ResultPaths(sources ...Source) (paths []string) {
	for _, source := range sources {
		if source.Reader == nil {
			sites, _ := locate(source, "sites")
			paths = append(paths, sites, filepath.Join(source.Path, "map.html"))
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool { return !isFile(path) })
}

// OwnFields is the part of a stored site's row that is the user's, as text.
func (s *Site) OwnFields() string {
	var own []string
	columns := s.From.Layer.Fields()
	for field, value := range s.From.Layer.Properties(s.From.Index(s.Index)) {
		if name := columns[field].Name; string(value) != "null" && !ours.MatchString(name) {
			own = append(own, name+"="+string(value))
		}
	}
	slices.Sort(own)
	return strings.Join(own, "\n")
}

var ours = regexp.MustCompile(`^(input_|geokm_)*(role|row|feature_id|site_(id|name)|(opening|service|closing)_cost|points|(demand|load)_served|(mean|max)_distance|fixed|existing|utilisation)$`)
