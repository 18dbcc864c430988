// Package text turns the bytes of a file, however it was saved, into UTF-8
// text with LF line endings. Every reader starts here.
package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"

	"cablescope/core/diag"
)

// MaxSize is the most bytes a file may hold, before and after it is unpacked.
const MaxSize = 300_000_000

// maxLayers allows for a gzip file that a web server compressed again.
const maxLayers = 2

// Decode returns the text in data. It unpacks gzip, reads UTF-8, UTF-16 and
// UTF-32 with or without a byte-order mark, takes anything else as Latin-1
// (Windows-1252), and ends every line with LF. It refuses binary data, and
// says what it seems to be. An empty file is an empty text, not an error.
//
// The result is UTF-8 whatever an XML declaration in it says. Decoding it
// again changes nothing.
func Decode(name string, data []byte) (string, error) {
	data, err := Unpack(name, data)
	if err != nil {
		return "", err
	}
	at := diag.Pos{File: name}
	if what := binaryFormat(data); what != "" {
		return "", diag.Errorf("file-binary", at, "this is %s, not a text file", what)
	}
	s, err := toUTF8(data)
	if err != nil {
		return "", diag.At(at, err)
	}
	s = normalise(s)
	if i := firstBinary(s); i >= 0 {
		at.Line = 1 + strings.Count(s[:i], "\n")
		return "", diag.Errorf("file-binary", at, "this is binary data, not text (it holds the byte 0x%02x)", s[i])
	}
	return s, nil
}

// CheckSize refuses a file of more than [MaxSize] bytes.
func CheckSize(name string, size int64) error {
	if size > MaxSize {
		return diag.Errorf("file-too-large", diag.Pos{File: name}, "the file holds more than the limit of %d MB", MaxSize/1_000_000)
	}
	return nil
}

// Unpack returns the content of gzip data, and any other data as it is.
func Unpack(name string, data []byte) ([]byte, error) {
	if err := CheckSize(name, int64(len(data))); err != nil {
		return nil, err
	}
	at := diag.Pos{File: name}
	for layer := 0; IsGzip(data); layer++ {
		if layer == maxLayers {
			return nil, diag.Errorf("file-gzip", at, "the file is compressed more than %d times over", maxLayers)
		}
		var err error
		switch data, err = gunzip(data); {
		case errors.Is(err, errTooLarge):
			return nil, diag.Errorf("file-too-large", at, "the gzip file expands to more than the limit of %d MB", MaxSize/1_000_000)
		case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
			return nil, diag.Errorf("file-truncated", at, "the gzip file is cut short; download or copy it again")
		case err != nil:
			return nil, diag.Errorf("file-gzip", at, "the gzip file is damaged (%v)", err)
		}
	}
	return data, nil
}

// IsGzip reports whether data starts as a gzip file does.
func IsGzip(data []byte) bool { return bytes.HasPrefix(data, []byte{0x1f, 0x8b}) }

var errTooLarge = errors.New("too large")

// gunzip reads the stream twice. The first pass only measures it, so that a
// small file cannot claim much memory before it is refused.
func gunzip(data []byte) ([]byte, error) {
	r, err := gzip.NewReader(bytes.NewReader(data))
	if err != nil {
		return nil, err
	}
	size, err := io.Copy(io.Discard, io.LimitReader(r, MaxSize+1))
	if size > MaxSize {
		return nil, errTooLarge
	}
	if err != nil {
		return nil, err
	}
	if err := r.Reset(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	out := make([]byte, size)
	_, err = io.ReadFull(r, out)
	return out, err
}

// normalise gives every line an LF, and drops byte-order marks (joined files
// have several) and the padding that DOS programs leave at the end.
func normalise(s string) string {
	s = strings.TrimRight(strings.ReplaceAll(s, "\ufeff", ""), "\x00\x1a")
	if !strings.Contains(s, "\r") {
		return s
	}
	var b strings.Builder
	b.Grow(len(s))
	for {
		i := strings.IndexByte(s, '\r')
		if i < 0 {
			b.WriteString(s)
			return b.String()
		}
		b.WriteString(s[:i])
		b.WriteByte('\n')
		// CR CR LF is one ending: a CRLF text written once more in text mode.
		if s = s[i+1:]; strings.HasPrefix(s, "\r\n") {
			s = s[2:]
		} else {
			s = strings.TrimPrefix(s, "\n")
		}
	}
}

// firstBinary returns the index of a byte that shows s not to be text, or -1.
// A stray control character in a comment is tolerated; a NUL is not.
func firstBinary(s string) int {
	head, first, count := s[:min(len(s), 1024)], -1, 0
	for i := range len(head) {
		if c := head[i]; c < '\t' || c > '\r' && c < ' ' && c != 0x1b {
			if count++; first < 0 {
				first = i
			}
		}
	}
	if count > 1 && count*50 > len(head) {
		return first
	}
	return strings.IndexByte(s, 0)
}

var signatures = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive"},
	{"\x89HDF\r\n", "an HDF5 file"},
	{"\x89PNG", "a PNG image"},
	{"\xff\xd8\xff", "a JPEG image"},
	{"GIF8", "a GIF image"},
	{"II*\x00", "a TIFF image"},
	{"MM\x00*", "a TIFF image"},
	{"%PDF-", "a PDF document"},
	{"\xfd7zXZ", "an xz archive"},
	{"7z\xbc\xaf", "a 7-Zip archive"},
	{"Rar!\x1a", "a RAR archive"},
	{"BZh91AY", "a bzip2 archive"},
	{"\x28\xb5\x2f\xfd", "a Zstandard archive"},
	{"\xd0\xcf\x11\xe0", "a Microsoft Office document"},
	{"MATLAB 5.0", "a MATLAB file"},
	{"\x93NUMPY", "a NumPy array"},
	{"PAR1\x15", "a Parquet table"},
	{"\x00\x05\x16\x07", "a macOS resource fork"},
	{"\x7fELF", "a program"},
}

// binaryFormat names the well-known binary format of data, or returns "".
func binaryFormat(data []byte) string {
	head := string(data[:min(len(data), 512)])
	for _, s := range signatures {
		if strings.HasPrefix(head, s.magic) {
			return s.what
		}
	}
	if i := strings.Index(head, "MicroBrightField dat file"); i >= 0 && i < 16 && head[0] != ';' {
		return "a binary Neurolucida file (.dat; save it from Neurolucida as .asc)"
	}
	if len(head) > 262 && head[257:262] == "ustar" {
		return "a tar archive"
	}
	return ""
}
