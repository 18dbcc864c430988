package xmldoc

import (
	"encoding/xml"
	"io"
	"strings"

	"cablescope/internal/base/text"
)

// RootName returns the name of the outermost element, without its prefix, from no more than
// the start of a file. It returns "" for anything but XML.
func RootName(start string) string {
	if !strings.HasPrefix(start, "<") {
		return ""
	}
	decoder := xml.NewDecoder(strings.NewReader(start))
	decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return ""
		}
		if e, ok := token.(xml.StartElement); ok {
			return e.Name.Local
		}
	}
}

// Decode reads a file in any common encoding, and returns its outermost element.
func Decode(name string, data []byte) (*Element, error) {
	source, err := text.Decode(name, data)
	if err != nil {
		return nil, err
	}
	file, err := ParseXML(name, source)
	if err != nil {
		return nil, err
	}
	return file.Root, nil
}

// Numbers returns attributes that must all be finite numbers.
func (e *Element) Numbers(names ...string) ([]float64, error) {
	values := make([]float64, len(names))
	for i, name := range names {
		var err error
		if values[i], err = e.Number(name); err != nil {
			return nil, err
		}
	}
	return values, nil
}
