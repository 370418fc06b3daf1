package geo

// Fork returns an empty builder with the same fields, for rows that are built
// side by side with others and then given to Append.
func (b *Builder) Fork() *Builder {
	fork := NewBuilder(b.layer.Name, b.options)
	for _, f := range b.layer.fields {
		fork.Field(f.name)
	}
	return fork
}

// Grow makes room for so many more rows.
func (b *Builder) Grow(rows int) {
	b.layer.Points = roomFor(b.layer.Points, rows)
	b.layer.rows.starts = roomFor(b.layer.rows.starts, rows)
}

// Append adds the rows of a fork, which must all be points and have no new fields.
func (b *Builder) Append(fork *Builder) {
	l, from := b.layer, fork.layer
	for i := range from.fields {
		l.fields[i].saw |= from.fields[i].saw
	}
	b.Grow(len(from.Points))
	l.Points = append(l.Points, from.Points...)
	for _, start := range from.rows.starts {
		l.rows.starts = append(l.rows.starts, start+uint64(len(l.rows.blocks))<<32)
	}
	l.rows.blocks = append(l.rows.blocks, from.rows.blocks...)
}
