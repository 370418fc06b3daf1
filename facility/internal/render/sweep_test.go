package render

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"
)

// xmlTexts returns the text of a document, which must be well formed.
func xmlTexts(t *testing.T, document []byte) (texts []string) {
	t.Helper()
	for decoder := xml.NewDecoder(bytes.NewReader(document)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatalf("%v in\n%s", err, document)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestSweepChart(t *testing.T) {
	priced := []SweepRow{{K: 1, Opening: 500, Service: 9000}, {K: 2, Opening: 1000, Service: 234}, {K: 3, Opening: 1500, Service: 100, Bound: new(1590.0)}}
	unserved := slices.Clone(priced)
	unserved[0].UnservedDemand, unserved[1].UnservedDemand = 9, 2
	free := []SweepRow{
		{K: 4, Service: 90, MeanDistance: 3.21, MaxDistance: 9, ServedShare: 0.5, UnservedDemand: 5, Bound: new(0.52)},
		{K: 5, Service: 70, MeanDistance: 2.5, MaxDistance: 8, ServedShare: 1},
		{K: 6, Service: 60, MeanDistance: 2, MaxDistance: 7, ServedShare: 1},
	}
	for _, c := range []struct {
		sweep Sweep
		want  []string
	}{
		{Sweep{Rows: priced}, []string{"Cheapest: 2 sites, at 1,234.", "Lower bound", "3 sites: 1,600, lower bound 1,590", "Cost by number of sites: <b>& x", "Mean distance"}},
		{Sweep{Rows: unserved}, []string{"Cheapest: 3 sites, at 1,600. That is the most tried; more may cost less.", "Leaves demand unserved", "Demand served"}},
		{Sweep{Rows: []SweepRow{{K: 1}}}, []string{"0 with 1 site."}},
		{Sweep{Rows: free, CostOnly: true}, []string{"From 90 with 4 sites to 60 with 6 sites."}},
		{Sweep{Rows: free, Lead: MeanDistance}, []string{"From 3.21 <km> with 4 sites to 2 <km> with 6 sites.", "Largest distance"}},
		{Sweep{Rows: free, Lead: Farthest}, []string{"Largest distance by number of sites: <b>& x", "5 sites: 8 <km>"}},
		{Sweep{Rows: free, Lead: Coverage, Reach: "9 km"}, []string{"All the demand is reached with 5 sites.", "Demand within 9 km", "4 sites: 50%, upper bound 52%"}},
	} {
		c.sweep.Title, c.sweep.Unit, c.sweep.Model = "<b>&\x01x", "<km>", "<i>"
		var b bytes.Buffer
		if err := WriteSweep(&b, &c.sweep); err != nil || strings.Contains(b.String(), "NaN") {
			t.Fatalf("%v\n%s", err, &b)
		}
		texts := xmlTexts(t, b.Bytes())
		for _, want := range c.want {
			if !slices.Contains(texts, want) {
				t.Errorf("the chart lacks %q; it has %q", want, texts)
			}
		}
		if !c.sweep.hasOpeningCosts() && strings.Contains(b.String(), "heapest") {
			t.Errorf("with no opening costs a count is called the cheapest: %q", texts)
		}
	}
}
