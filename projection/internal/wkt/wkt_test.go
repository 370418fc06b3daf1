package wkt

import (
	"reflect"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	want := &Node{Keyword: "A", Values: []string{`say "[x]", y`, "-1.5E3", ""}, Children: []*Node{
		{Keyword: "B", Values: []string{"north"}},
	}}
	for _, text := range []string{
		`A["say ""[x]"", y",-1.5E3,B[north],""]`,
		"a (\r\n\t\"say \"\"[x]\"\", y\" , -1.5E3 , b ( north ) , \"\" )\n",
		`A["say ""[x]"", y",-1.5E3,B[north],""],VERTCS["NAVD_1988"]`,
	} {
		if got, err := Parse(text); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("Parse(%q) = %+v, %v", text, got, err)
		}
	}
}

func TestParseFaults(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("A[", depth) + "1" + strings.Repeat("]", depth) }
	if _, err := Parse(nested(MaxDepth)); err != nil {
		t.Errorf("at the limit of depth: %v", err)
	}
	for text, want := range map[string]string{
		``:                   "ends where a value",
		`A["x`:               "closing quote",
		`A["x""`:             "closing quote",
		`A["x",1`:            "ends where ',' or ']'",
		`A["x")`:             `expected ',' or ']' at byte 6, found ")"`,
		`A["x",,1]`:          "expected a value at byte 7",
		`A["x"]]`:            "expected a value at byte 7",
		`A["x"] more`:        "a keyword and '['",
		nested(MaxDepth + 1): "deeper than the limit of 32",
		nested(MaxBytes):     "longer than the limit",
	} {
		if _, err := Parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Parse(%.30q): got %v, want %q", text, err, want)
		}
	}
}
