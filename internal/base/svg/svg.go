// Package svg writes compact SVG text in which a string is always text and never markup.
package svg

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// FontSize is the size of all running text, in pixels.
const FontSize = 12

// Font is the presentation attributes that a figure's outermost element carries.
const Font Markup = `font-family="Helvetica,Arial,'Liberation Sans',sans-serif" font-size="12"`

// Markup is a string that [Writer.Printf] writes as it is.
type Markup string

// A Writer collects SVG text. The zero value is empty.
type Writer struct{ buf []byte }

// String returns what has been written.
func (w *Writer) String() string { return string(w.buf) }

// Printf writes format with each % replaced by the next argument: a string
// escaped, a float64 to two decimals, and an int, [Markup] or [*Path] as it is.
func (w *Writer) Printf(format string, args ...any) {
	for _, arg := range args {
		before, after, _ := strings.Cut(format, "%")
		w.buf, format = append(w.buf, before...), after
		switch v := arg.(type) {
		case Markup:
			w.buf = append(w.buf, v...)
		case *Path:
			w.buf = append(w.buf, v.data...)
		case float64:
			w.buf = appendHundredths(w.buf, hundredths(v))
		case int:
			w.buf = strconv.AppendInt(w.buf, int64(v), 10)
		case string:
			w.buf = appendEscaped(w.buf, v)
		default:
			w.buf = appendEscaped(w.buf, fmt.Sprint(v))
		}
	}
	w.buf = append(w.buf, format...)
}

// Open begins a document that stands alone. [Writer.Close] ends it.
func (w *Writer) Open(width, height float64, title, description, background string) {
	w.Printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%" height="%" viewBox="0 0 % %" role="img" %>`+"\n",
		width, height, width, height, Font)
	w.Printf("<title>%</title>\n<desc>%</desc>\n", title, description)
	w.Rect(0, 0, width, height, background)
}

// Clip begins a viewport with its own origin, outside which nothing shows.
// Unlike a clip path it needs no id, so any number of figures can share a page.
func (w *Writer) Clip(x, y, width, height float64) {
	w.Printf(`<svg x="%" y="%" width="%" height="%" overflow="hidden">`+"\n", x, y, width, height)
}

// Close ends a document or a viewport.
func (w *Writer) Close() { w.Printf("</svg>\n") }

// Rect writes a filled rectangle.
func (w *Writer) Rect(x, y, width, height float64, fill string) {
	w.Printf(`<rect x="%" y="%" width="%" height="%" fill="%"/>`+"\n", x, y, width, height, fill)
}

// Disc writes a circle with a rim.
func (w *Writer) Disc(x, y, r float64, fill, rim string, rimWidth float64) {
	w.Printf(`<circle cx="%" cy="%" r="%" fill="%" stroke="%" stroke-width="%"/>`+"\n", x, y, r, fill, rim, rimWidth)
}

// Stroke writes a path as a line with square ends, unless it is empty.
func (w *Writer) Stroke(p *Path, colour string, width float64) {
	if !p.Empty() {
		w.Printf(`<path d="%" fill="none" stroke="%" stroke-width="%"/>`+"\n", p, colour, width)
	}
}

// Shape writes a path with a fill and a rounded outline, unless it is empty.
func (w *Writer) Shape(p *Path, fill, outline string, width float64) {
	if !p.Empty() {
		w.Printf(`<path d="%" fill="%" stroke="%" stroke-width="%" stroke-linejoin="round" stroke-linecap="round"/>`+"\n",
			p, fill, outline, width)
	}
}

// An Anchor says which part of a text is at its x.
type Anchor string

// The anchors.
const (
	Start  Anchor = "start"
	Middle Anchor = "middle"
	End    Anchor = "end"
)

// halfHeight is the distance from the baseline to the middle of a digit. It stands
// in for dominant-baseline, which programs that read SVG do not all support.
const halfHeight = 0.35 * FontSize

// Text writes one line, centred vertically on y.
func (w *Writer) Text(x, y float64, anchor Anchor, fill, text string) {
	w.Printf(`<text x="%" y="%" text-anchor="%" fill="%">%</text>`+"\n", x, y+halfHeight, Markup(anchor), fill, text)
}

// Upright writes one line that reads upwards, centred on (x, y).
func (w *Writer) Upright(x, y float64, fill, text string) {
	w.Printf(`<text transform="translate(% %) rotate(-90)" text-anchor="middle" fill="%">%</text>`+"\n", x+halfHeight, y, fill, text)
}

// Width estimates the width of a line of text, in pixels.
func Width(text string) float64 {
	var em float64
	for _, r := range text {
		em += runeWidth(r)
	}
	return em * FontSize
}

func runeWidth(r rune) float64 {
	switch {
	case strings.ContainsRune(` .,:;!|'"()[]/-fijlrtI`, r):
		return 0.33
	case r >= 0x2e80:
		return 1
	case r == 'm' || r == 'w' || r == 'M' || r == 'W':
		return 0.88
	case unicode.IsUpper(r):
		return 0.7
	}
	return 0.57
}

// Shorten cuts text, with an ellipsis, to about the given width.
func Shorten(text string, width float64) string {
	var used float64
	for i, r := range text {
		if used += runeWidth(r) * FontSize; used > width {
			return text[:i] + "…"
		}
	}
	return text
}

// appendEscaped also replaces the characters that XML cannot hold.
func appendEscaped(b []byte, s string) []byte {
	for _, r := range s {
		switch {
		case r == '&':
			b = append(b, "&amp;"...)
		case r == '<':
			b = append(b, "&lt;"...)
		case r == '>':
			b = append(b, "&gt;"...)
		case r == '"':
			b = append(b, "&quot;"...)
		case r == '\n' || r == '\r' || r == '\t':
			b = append(b, ' ')
		case r < ' ' || r == 0xfffe || r == 0xffff:
			b = utf8.AppendRune(b, utf8.RuneError)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return b
}

// farthest bounds coordinates, in pixels, to what renderers can hold.
const farthest = 1e7

// hundredths rounds v to a whole number of hundredths. NaN gives 0.
func hundredths(v float64) int64 {
	switch {
	case v > farthest:
		v = farthest
	case v < -farthest:
		v = -farthest
	case v != v:
		return 0
	}
	return int64(math.Floor(v*100 + 0.5))
}

func appendHundredths(b []byte, n int64) []byte {
	if n < 0 {
		b, n = append(b, '-'), -n
	}
	if whole := n / 100; whole < 10 {
		b = append(b, byte('0'+whole))
	} else {
		b = strconv.AppendInt(b, whole, 10)
	}
	if part := n % 100; part != 0 {
		b = append(b, '.', byte('0'+part/10))
		if part%10 != 0 {
			b = append(b, byte('0'+part%10))
		}
	}
	return b
}
