package text

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"cablescope/core/diag"
)

func packed(data []byte) []byte {
	var b bytes.Buffer
	w := gzip.NewWriter(&b)
	w.Write(data)
	w.Close()
	return b.Bytes()
}

func wide(order binary.ByteOrder, units any) []byte {
	data, _ := binary.Append(nil, order, units)
	return data
}

const sample = "# radii in µm, by Zoë\n1 1 0 0 0 5 -1\n\n2 3 0 0 9 1 1\n"

func TestDecode(t *testing.T) {
	ending := func(s string) []byte { return []byte(strings.ReplaceAll(sample, "\n", s)) }
	marked := []rune("\ufeff" + sample)
	for name, data := range map[string][]byte{
		"plain":               []byte(sample),
		"marked":              []byte(string(marked)),
		"CRLF":                ending("\r\n"),
		"CR":                  ending("\r"),
		"CR CR LF":            ending("\r\r\n"),
		"Latin-1":             []byte(strings.NewReplacer("µ", "\xb5", "ë", "\xeb").Replace(sample)),
		"half Latin-1":        []byte(strings.ReplaceAll(sample, "µ", "\xb5")),
		"UTF-16LE":            wide(binary.LittleEndian, utf16.Encode(marked)),
		"UTF-16BE":            wide(binary.BigEndian, utf16.Encode(marked)),
		"UTF-16LE, no mark":   wide(binary.LittleEndian, utf16.Encode(marked[1:])),
		"UTF-16BE, no mark":   wide(binary.BigEndian, utf16.Encode(marked[1:])),
		"UTF-32":              wide(binary.LittleEndian, marked),
		"DOS end mark":        []byte(sample + "\x1a"),
		"gzip":                packed([]byte(sample)),
		"gzip, twice":         packed(packed(ending("\r\n"))),
		"gzip in two members": append(packed([]byte(sample[:30])), packed([]byte(sample[30:]))...),
	} {
		if got, err := Decode("cell", data); got != sample || err != nil {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	whole := packed([]byte(sample))
	damaged := bytes.Clone(whole)
	damaged[len(damaged)-6]++
	for _, c := range []struct {
		data       []byte
		code, want string
	}{
		{[]byte("\x89HDF\r\n\x1a\n"), "file-binary", "cell: this is an HDF5 file"},
		{[]byte("one\ntwo\x00three"), "file-binary", "cell:2: this is binary data"},
		{[]byte("\x01\x02\x03\x04abc"), "file-binary", "0x01"},
		{whole[:len(whole)-9], "file-truncated", "cut short"},
		{damaged, "file-gzip", "damaged"},
		{packed(packed(whole)), "file-gzip", "more than 2 times"},
		{[]byte("\xff\xfea\x00b"), "file-truncated", "UTF-16"},
		{bytes.Repeat(packed(make([]byte, MaxSize/100)), 101), "file-too-large", "expands to more than the limit of 300 MB"},
	} {
		_, err := Decode("cell", c.data)
		if err == nil || diag.From(err)[0].Code != c.code || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %s: %s", err, c.code, c.want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte(sample))
	f.Add(packed([]byte(sample)))
	f.Add([]byte("\xff\xfea\x00\r\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := Decode("cell", data); err == nil && (!utf8.ValidString(s) || strings.ContainsAny(s, "\r\x00")) {
			t.Errorf("not clean text: %q", s)
		}
	})
}
