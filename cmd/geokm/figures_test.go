package main

import (
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

func TestFigures(t *testing.T) {
	for i, c := range [][2]string{
		{amount(0), "0"},
		{amount(160.52362), "160.52"},
		{amount(1234567.89), "1,234,568"},
		{amount(-123456), "-123,456"},
		{amount(999.9999), "1,000"},
		{amount(0.000123456), "0.00012346"},
		{amount(3.21e40), "3.21e+40"},
		{length(2, "km"), "2 km"},
		{length(1.2345, ""), "1.23"},
		{count(1, "site"), "1 site"},
		{count(1200, "point"), "1,200 points"},
		{percentUp(0.0004), "0.04%"},
		{percentUp(0.0007), "0.07%"},
		{percentUp(0.000400001), "0.05%"},
		{percentUp(0.000031), "0.004%"},
		{percentUp(0), "0.001%"},
		{percentUp(12.34561), "1,234.57%"},
		{percentDown(0.9999), "99%"},
		{percentDown(0.29), "29%"},
	} {
		if c[0] != c[1] {
			t.Errorf("case %d is %s, want %s", i, c[0], c[1])
		}
	}
}

func TestSummaryClaimsNoProofWithoutAGap(t *testing.T) {
	s := facility.Summary{Sites: 2, Outcome: facility.Outcome{WhyNoBound: "the input is too large", Stop: "time_limit"}}
	got := describePlan(s, facility.SiteSelect)
	if strings.Contains(got, "proven") || !strings.Contains(got, s.WhyNoBound) || !strings.Contains(got, "time limit") {
		t.Error(got)
	}
}
