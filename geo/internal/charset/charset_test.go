package charset

import (
	"bytes"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"
)

func encode(t *testing.T, name, text string) []byte {
	t.Helper()
	c, err := Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	data, err := c.encoding.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func readAll(t *testing.T, data []byte, name string) (string, *Reader) {
	t.Helper()
	r, err := NewReader(iotest.HalfReader(bytes.NewReader(data)), name)
	if err != nil {
		t.Fatal(err)
	}
	text, err := io.ReadAll(r)
	if err != nil {
		t.Fatal(err)
	}
	return string(text), r
}

func TestLookup(t *testing.T) {
	for spelling, want := range map[string]string{
		"utf8": "UTF-8", "\ufeffUTF-8\r\n": "UTF-8", "65001": "UTF-8", "1252": "Windows-1252", "ANSI 1250\n": "Windows-1250",
		"OEM 866": "CP866", "88591": "ISO-8859-1", "8859-15": "ISO-8859-15", "ISO 88592": "ISO-8859-2", "Latin-1": "ISO-8859-1",
		"Big-5": "Big5", "ANSI Big5": "Big5", "shiftjis": "Shift-JIS", "x-sjis": "Shift-JIS", "cp936": "GBK", "win1251": "Windows-1251",
		"LDID/87": "Windows-1252", "IBM850": "CP850",
	} {
		if c, err := Lookup(spelling); err != nil || c.Name() != want {
			t.Errorf("Lookup(%q) = %v, %v; want %s", spelling, c, err, want)
		}
	}
	for _, c := range codePages {
		if again, _ := Lookup(c.Name()); again != c {
			t.Errorf("%s is not found by its own name", c.Name())
		}
	}
	for _, unknown := range []string{"", "System", "ANSI", "1", "885912"} {
		if _, err := Lookup(unknown); err == nil {
			t.Errorf("Lookup(%q) succeeded", unknown)
		}
	}
}

func TestUnmarkedCodePagesAreGuessedWithAWarning(t *testing.T) {
	for name, texts := range map[string][]string{
		"Windows-1252": {"Ñandú", "México", "Lomé", "Église;Müller;Château;Pré;Île", "Forlì, Cantù", "Tromsø São Paulo Málaga",
			"Þórshöfn Ísafjörður", "5 €", "20°", "St Mary’s", "Größe", "MÜNCHEN KÖLN", "m²", "L’Haÿ", "Conceição", "1\u00a0234"},
		"Windows-1250": {"Hněvošický háj", "Łódź, Wrocław, Poznań"},
		"Windows-1254": {"Eskişehir Diyarbakır Muğla Çankırı Gümüşhane"},
		"Windows-1251": {"Москва, Санкт-Петербург, Казань", "РУССКИЙ"},
		"Windows-1253": {"Αθήνα, Θεσσαλονίκη, Πάτρα"},
		"Windows-1255": {"ירושלים, תל אביב, חיפה"},
		"Windows-1256": {"القاهرة, الرياض, بيروت"},
		"CP866":        {"Москва, Санкт-Петербург, Казань"},
		"KOI8-R":       {"Москва, Санкт-Петербург, Казань"},
		"CP850":        {"Müller Château Köln Pré"},
		"MacRoman":     {"Müller Château Köln Pré"},
		"Shift-JIS":    {"カタカナひらがな", "東京都,大阪府"},
		"GBK":          {"北京市,上海市,广州市"},
		"Big5":         {"臺北市,高雄市,新竹縣"},
		"EUC-KR":       {"서울특별시,부산광역시"},
	} {
		for _, text := range texts {
			got, r := readAll(t, encode(t, name, text), "")
			if got != text || !strings.Contains(r.Warning(), "--encoding") {
				t.Errorf("%s in %s read as %s in %s, warning %q", text, name, got, r.Name(), r.Warning())
			}
		}
	}
}

func TestUnicodeNeedsNoWarning(t *testing.T) {
	const text = "name,x,y\nMüller 東京 💩,1,2\n"
	for _, name := range []string{"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"} {
		for _, mark := range []string{"", "\ufeff"} {
			got, r := readAll(t, encode(t, name, mark+text), "")
			if got != text || r.Name() != name || r.Warning() != "" {
				t.Errorf("%s with mark %q read as %q in %s, warning %q", name, mark, got, r.Name(), r.Warning())
			}
		}
	}
}

func TestLateAndMixedText(t *testing.T) {
	filler := strings.Repeat("plain\n", 2*window/6)
	if got, r := readAll(t, []byte(filler+"M\xfcller"), ""); got != filler+"Müller" || r.Name() != "Windows-1252" {
		t.Errorf("a late accent read as %q in %s", got[len(filler):], r.Name())
	}
	if got, r := readAll(t, []byte("é"+filler+"M\xfcller"), ""); got != "é"+filler+"Müller" || r.Warning() == "" {
		t.Errorf("a stray byte read as %q, warning %q", got[len(filler):], r.Warning())
	}
	long := strings.Repeat("東", window)
	if got, r := readAll(t, []byte(long), ""); got != long || r.Warning() != "" {
		t.Errorf("a character across the window's edge: warning %q", r.Warning())
	}
}

func TestNamedEncodingIsObeyed(t *testing.T) {
	if got, r := readAll(t, []byte("Gy\xf5r"), "1250"); got != "Győr" || r.Warning() != "" {
		t.Errorf("read %q, warning %q", got, r.Warning())
	}
}

func FuzzReader(f *testing.F) {
	for _, seed := range []string{"M\xfcller", "\xff\xfea\x00", "a\x00b\x00", "\x83J\x83^", "é\xe9", "\x00\x00\xfe\xff\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = Lookup(string(data))
		text, r := readAll(t, data, "")
		if !utf8.ValidString(text) {
			t.Fatalf("%q is not UTF-8", text)
		}
		if r.charset == UTF8 && utf8.Valid(data) && text != strings.TrimPrefix(string(data), "\ufeff") {
			t.Fatalf("UTF-8 changed to %q", text)
		}
	})
}
