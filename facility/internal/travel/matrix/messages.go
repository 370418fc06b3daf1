package matrix

import (
	"math"

	"github.com/geokm/geokm/internal/message"
)

func (p *pass) explain(twice *conflict, site int32) error {
	return message.Errorf("the point %q and the site %q are given twice, as %v and as %v; keep one, or use keys that tell the two apart",
		p.points.distinct[twice.key], p.sites.distinct[site], twice.first, twice.second)
}

// mismatch explains why too few pairs were found.
func (p *pass) mismatch() error {
	if p.fitsReversed() && !p.layout.wide {
		return message.Errorf("%v: %w has the keys of the %ss and %w those of the %ss; give --matrix-fields the point's column first, and then the site's",
			p.name, p.from.where, p.to.kind, p.to.where, p.from.kind)
	}
	if p.fitsReversed() {
		return message.Errorf("%v has a row for each %s; it needs a row for each %s, or to be a file and not a pipe", p.name, p.to.kind, p.from.kind)
	}
	s := &p.from
	if len(s.absent()) < len(s.met) {
		s = &p.to
	}
	switch {
	case len(s.absent()) < len(s.met):
		return message.Errorf("%v has no row in which both the point and the site are known; check --key and --site-key", p.name)
	case len(s.strays.seen) == 0:
		return message.Errorf("%v has no rows below its header", p.name)
	}
	option := message.Option("key")
	if s.kind == "site" {
		option = "site-key"
	}
	return message.Errorf("%v: no key in %w matches a %s: it has %v, but %s has %v; choose the field with %v, or the columns with --matrix-fields",
		p.name, s.where, s.kind, &s.strays, s.keys.Name, sampleOf(s.keys.distinct), option)
}

// absent returns the keys that the table never names.
func (s *side) absent() (keys []string) {
	for key, met := range s.met {
		if !met {
			keys = append(keys, s.keys.distinct[key])
		}
	}
	return keys
}

func (p *pass) warnOfKeys(m *Matrix) {
	if p.turned || p.layout.wide && p.layout.reversed {
		m.Warnings.Add("%v: %w was read as the %ss and %w as the %ss, since the keys fit only that way round",
			p.name, p.from.where, p.from.kind, p.to.where, p.to.kind)
	}
	for _, s := range []*side{&p.from, &p.to} {
		if len(s.strays.seen) > 0 {
			m.Warnings.Add("%v: keys in %w that match no %s were left out: %d (%v)", p.name, s.where, s.kind, len(s.strays.seen), &s.strays)
		}
		if absent := s.absent(); len(absent) > 0 {
			m.Warnings.Add("%v: keys in %s that are not in the matrix, so that those %ss have no route: %d (%v)",
				p.name, s.keys.Name, s.kind, len(absent), sampleOf(absent))
		}
	}
	var shared sample
	for key, text := range p.points.distinct {
		if len(m.byKey.of(int32(key))) > 1 && text != "" {
			shared.add([]byte(text))
		}
	}
	if len(shared.seen) > 0 {
		m.Warnings.Add("keys in %s that several points share, along with their distances: %d (%v)", p.points.Name, len(shared.seen), &shared)
	}
}

// warnOfSharedPlaces says where the rule that one place is 0 from itself overrode the table.
func (p *pass) warnOfSharedPlaces(m *Matrix) {
	var count int
	var first error
	for site, key := range m.siteKey {
		for _, point := range m.byPlace.of(m.sitePlace[site]) {
			value := m.columns[key].at(m.pointKey[point])
			if value == 0 || math.IsInf(value, 1) {
				continue
			}
			count++
			if first == nil {
				first = message.Errorf("%v from %q to %q", value, p.points.distinct[m.pointKey[point]], p.sites.distinct[key])
			}
		}
	}
	if count > 0 {
		m.Warnings.Add("%v: values between a point and a site at the same place were taken as 0: %d, such as %w", p.name, count, first)
	}
}
