package main

import (
	"strings"
	"testing"

	"github.com/geokm/geokm/facility"
)

func TestSummaryClaimsNoProofWithoutAGap(t *testing.T) {
	s := facility.Summary{Sites: 2, Outcome: facility.Outcome{WhyNoBound: "the input is too large", Stop: "time_limit"}}
	got := describePlan(s, facility.SiteSelect)
	if strings.Contains(got, "proven") || !strings.Contains(got, s.WhyNoBound) || !strings.Contains(got, "time limit") {
		t.Error(got)
	}
}
