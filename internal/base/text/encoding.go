package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"cablescope/core/diag"
)

func toUTF8(data []byte) (string, error) {
	if wide, unit := wideEncoding(data); wide != nil {
		if len(data)%unit != 0 {
			return "", diag.Errorf("file-truncated", diag.Pos{}, "the UTF-%d text ends in the middle of a character; the file is cut short", 8*unit)
		}
		out, err := wide.NewDecoder().Bytes(data)
		return string(out), err
	}
	if utf8.Valid(data) {
		return string(data), nil
	}
	// Byte by byte, because a header may have been added in another encoding.
	var b strings.Builder
	b.Grow(len(data) + len(data)/16)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		b.WriteRune(r)
		data = data[size:]
	}
	return b.String(), nil
}

// wideEncoding recognises UTF-16 and UTF-32, and gives the bytes in a unit.
func wideEncoding(data []byte) (encoding.Encoding, int) {
	has := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case has("\xff\xfe"), asciiPairs(data, 0):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), 2
	case has("\xfe\xff"), asciiPairs(data, 1):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), 2
	}
	return nil, 1
}

// asciiPairs reports whether data starts with pairs of bytes that are mostly
// an ASCII character, at index low, and a zero: UTF-16 without its mark.
func asciiPairs(data []byte, low int) bool {
	pairs, ascii := min(len(data), 1024)/2, 0
	for i := range pairs {
		if c := data[2*i+low]; c >= '\t' && c < 0x7f && data[2*i+1-low] == 0 {
			ascii++
		}
	}
	return pairs > 1 && 4*ascii >= 3*pairs
}
