package main

import (
	"fmt"
	"os"

	"github.com/geokm/geokm/facility"
	"github.com/geokm/geokm/internal/words"
)

func compare(call invocation) error {
	if len(call.arguments) != 2 {
		return usagef("compare needs two results, the earlier and the later, as in: geokm compare today/ plan/")
	}
	c, err := facility.Compare(call.search, facility.Source{Path: call.arguments[0]}, facility.Source{Path: call.arguments[1]}, call.options)
	if err != nil {
		return err
	}
	paths, err := c.Write(call.search)
	if err != nil {
		return err
	}
	defer warn(c.Warnings)
	defer fmt.Fprint(os.Stderr, describePaths(paths))
	if call.json {
		return printJSON(c)
	}
	return show(describeComparison(c))
}

func describeComparison(c *facility.Comparison) string {
	change := func(before, after string) string { return before + " to " + after }
	text := headline(c.Headline) + siteList("Opened", c.Opened) + siteList("Closed", c.Closed)
	if c.CostChange != nil {
		text += entry("Cost", change(words.Amount(c.Before.Cost), words.Amount(c.After.Cost)), "a change of "+words.Amount(*c.CostChange))
	}
	text += entry("Farthest", change(words.Length(c.Before.MaxDistance, c.Unit), words.Length(c.After.MaxDistance, c.Unit)))
	d := c.Demand
	share := func(demand float64) string { return words.Share(demand / d.Total) }
	text += entry("Demand", share(d.Moved)+" moves", share(d.BetterOff)+" is better off", share(d.WorseOff)+" is worse off")
	if c.Before.Unserved+c.After.Unserved > 0 {
		text += entry("Unserved", change(words.Amount(float64(c.Before.Unserved)), words.Count(c.After.Unserved, "point")),
			share(d.NewlyServed)+" of the demand is newly served", share(d.NoLongerServed)+" no longer")
	}
	return text
}

func siteList(label string, sites []facility.ComparedSite) string {
	return nameList(label, len(sites), func(i int) (name, number string) { return sites[i].Name, fmt.Sprintf("site %d", sites[i].SiteID) })
}
