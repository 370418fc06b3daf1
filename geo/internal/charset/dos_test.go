package charset

import (
	"io"
	"strings"
	"testing"
)

func TestDOSCodePages(t *testing.T) {
	for name, c := range map[string]struct{ stored, want string }{
		"737": {"\x80\x9f\xe3\xa4\x98", "Αθήνα"}, "CP775": {"\xbeiauliai", "Šiauliai"}, "OEM 857": {"\x9ei\x9fli", "Şişli"},
		"ibm861": {"\x8d\xa2rsh\x94fn", "Þórshöfn"}, "LDID/107": {"\x98zmir", "İzmir"},
	} {
		text, err := NewReader(strings.NewReader(strings.Repeat(c.stored, 5000)), name)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(text); err != nil || string(got) != strings.Repeat(c.want, 5000) {
			t.Errorf("%s: got %.20s, %v", name, got, err)
		}
	}
}
