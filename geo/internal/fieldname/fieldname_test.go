package fieldname

import (
	"slices"
	"testing"
)

func TestDistinct(t *testing.T) {
	got := Distinct([]string{"pop", "", "pop", "pop_2", "pop", "field_2", ""})
	want := []string{"pop", "field_2_2", "pop_3", "pop_2", "pop_4", "field_2", "field_7"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
