package charset

import (
	"fmt"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	utf16LE = &Charset{"UTF-16LE", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)}
	utf16BE = &Charset{"UTF-16BE", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)}
	utf32LE = &Charset{"UTF-32LE", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)}
	utf32BE = &Charset{"UTF-32BE", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)}
	western = &Charset{"Windows-1252", charmap.Windows1252}
)

// codePages holds the encodings by Windows code page number. Files that say ASCII or
// ISO-8859-1 often hold Windows-1252, which only adds to them, so they are read as that.
var codePages = map[int]*Charset{
	437: {"CP437", charmap.CodePage437}, 850: {"CP850", charmap.CodePage850},
	852: {"CP852", charmap.CodePage852}, 855: {"CP855", charmap.CodePage855},
	858: {"CP858", charmap.CodePage858}, 860: {"CP860", charmap.CodePage860},
	862: {"CP862", charmap.CodePage862}, 863: {"CP863", charmap.CodePage863},
	865: {"CP865", charmap.CodePage865}, 866: {"CP866", charmap.CodePage866},
	737: {"CP737", dosGreek}, 775: {"CP775", dosBaltic}, 857: {"CP857", dosTurkish},
	861: {"CP861", dosIcelandic}, 869: {"CP869", dosModernGreek},
	874: {"Windows-874", charmap.Windows874},
	932: {"Shift-JIS", japanese.ShiftJIS}, 936: {"GBK", simplifiedchinese.GBK},
	949: {"EUC-KR", korean.EUCKR}, 950: {"Big5", traditionalchinese.Big5},
	1200: utf16LE, 1201: utf16BE, 12000: utf32LE, 12001: utf32BE,
	1250: {"Windows-1250", charmap.Windows1250}, 1251: {"Windows-1251", charmap.Windows1251},
	1252: western, 1253: {"Windows-1253", charmap.Windows1253},
	1254: {"Windows-1254", charmap.Windows1254}, 1255: {"Windows-1255", charmap.Windows1255},
	1256: {"Windows-1256", charmap.Windows1256}, 1257: {"Windows-1257", charmap.Windows1257},
	1258:  {"Windows-1258", charmap.Windows1258},
	10000: {"MacRoman", charmap.Macintosh}, 10007: {"MacCyrillic", charmap.MacintoshCyrillic},
	20127: {"ASCII", charmap.Windows1252},
	20866: {"KOI8-R", charmap.KOI8R}, 21866: {"KOI8-U", charmap.KOI8U},
	28591: {"ISO-8859-1", charmap.Windows1252}, 28592: {"ISO-8859-2", charmap.ISO8859_2},
	28593: {"ISO-8859-3", charmap.ISO8859_3}, 28594: {"ISO-8859-4", charmap.ISO8859_4},
	28595: {"ISO-8859-5", charmap.ISO8859_5}, 28596: {"ISO-8859-6", charmap.ISO8859_6},
	28597: {"ISO-8859-7", charmap.ISO8859_7}, 28598: {"ISO-8859-8", charmap.ISO8859_8},
	28599: {"ISO-8859-9", charmap.ISO8859_9}, 28600: {"ISO-8859-10", charmap.ISO8859_10},
	28601: {"ISO-8859-11", charmap.Windows874}, 28603: {"ISO-8859-13", charmap.ISO8859_13},
	28604: {"ISO-8859-14", charmap.ISO8859_14}, 28605: {"ISO-8859-15", charmap.ISO8859_15},
	28606: {"ISO-8859-16", charmap.ISO8859_16},
	51932: {"EUC-JP", japanese.EUCJP}, 54936: {"GB18030", simplifiedchinese.GB18030},
	65001: UTF8,
}

// isoBase plus n is the code page of ISO-8859-n.
const isoBase = 28590

// aliases holds names in lower case, without punctuation.
var aliases = map[string]int{
	"utf8": 65001, "utf8bom": 65001, "utf8sig": 65001, "utf8mb4": 65001,
	"utf16": 1200, "utf16le": 1200, "ucs2": 1200, "unicode": 1200, "utf16be": 1201,
	"utf32": 12000, "utf32le": 12000, "utf32be": 12001, "ascii": 20127, "usascii": 20127,
	"latin1": 28591, "latin2": 28592, "latin3": 28593, "latin4": 28594, "latin5": 28599,
	"latin6": 28600, "latin7": 28603, "latin8": 28604, "latin9": 28605, "latin10": 28606,
	"sjis": 932, "shiftjis": 932, "mskanji": 932, "windows31j": 932,
	"euc": 51932, "eucjp": 51932, "ujis": 51932, "20932": 51932,
	"gbk": 936, "gb2312": 936, "euccn": 936, "20936": 936, "gb18030": 54936,
	"big5": 950, "big5hkscs": 950, "euckr": 949, "uhc": 949, "ksc5601": 949, "ksc56011987": 949, "51949": 949,
	"koi8": 20866, "koi8r": 20866, "koi8u": 21866, "tis620": 874,
	"mac": 10000, "macroman": 10000, "macintosh": 10000, "maccyrillic": 10007,
}

// Lookup finds an encoding by a name as people and .cpg files spell it:
// "UTF-8", "utf8", "1252", "ANSI 1250", "OEM 866", "88591", "Big-5", "LDID/87".
func Lookup(name string) (*Charset, error) {
	key := strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
	for _, prefix := range []string{"", "x", "ansi", "oem", "iso", "codepage", "cp", "windows", "win", "ibm", "ms", "dos"} {
		if rest, ok := strings.CutPrefix(key, prefix); ok {
			if c := byKey(rest); c != nil {
				return c, nil
			}
		}
	}
	return nil, fmt.Errorf("unknown encoding %.40q; give --encoding a name such as UTF-8, Windows-1252, ISO-8859-2 or Shift-JIS",
		strings.TrimSpace(name))
}

func byKey(key string) *Charset {
	if page, ok := aliases[key]; ok {
		return codePages[page]
	}
	if id, ok := numberAfter("ldid", key); ok {
		return ForLanguageByte(id)
	}
	if part, ok := numberAfter("8859", key); ok {
		return codePages[isoBase+int(part)]
	}
	page, _ := strconv.Atoi(key)
	return codePages[page]
}

func numberAfter(prefix, key string) (byte, bool) {
	digits, found := strings.CutPrefix(key, prefix)
	n, err := strconv.ParseUint(digits, 10, 8)
	return byte(n), found && err == nil
}

// languageBytes lists, for each code page, the dBASE and FoxPro language drivers that use it.
var languageBytes = map[int]string{
	437: "\x01\x09\x0b\x0d\x0f\x11\x15\x18\x19\x1b",
	850: "\x02\x0a\x0e\x10\x12\x14\x16\x1a\x1d\x25\x37",
	852: "\x1f\x22\x23\x40\x64\x87", 860: "\x24", 863: "\x1c\x6c", 865: "\x08\x17\x66", 866: "\x26\x65",
	737: "\x6a\x86", 857: "\x6b\x88", 861: "\x67",
	874: "\x50\x7c", 932: "\x13\x7b", 936: "\x4d\x7a", 949: "\x4e\x79", 950: "\x4f\x78",
	1250: "\xc8", 1251: "\xc9", 1252: "\x03\x57\x58\x59", 1253: "\xcb", 1254: "\xca",
	1255: "\x7d", 1256: "\x7e", 1257: "\xcc", 10000: "\x04", 10007: "\x96",
}

// ForLanguageByte returns the encoding that byte 29 of a DBF header names, or nil.
func ForLanguageByte(id byte) *Charset {
	for page, ids := range languageBytes {
		if strings.IndexByte(ids, id) >= 0 {
			return codePages[page]
		}
	}
	return nil
}
