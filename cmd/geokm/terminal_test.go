package main

import (
	"strings"
	"testing"
)

func TestPlainKeepsTextAndSpellsOutControls(t *testing.T) {
	const text, want = "Müller 東京\u00a0\x1b[2J\u009b\r\n\u202e\xff", "Müller 東京\u00a0" + `\x1b[2J\u009b\r\n\u202e` + "\ufffd"
	if got := plain(text); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestControlEscaperWhereverWritesAreCut(t *testing.T) {
	const text, want = "{\"a\":\"é\u009b東\x7f\"}\n", `{"a":"é\u009b東\u007f"}` + "\n"
	for cut := range len(text) {
		var got strings.Builder
		escaper := controlEscaper{stream: &got}
		for _, part := range []string{text[:cut], text[cut:]} {
			if n, err := escaper.Write([]byte(part)); n != len(part) || err != nil {
				t.Fatal(n, err)
			}
		}
		if got.String() != want {
			t.Errorf("cut at %d: %q", cut, &got)
		}
	}
}
