// Package csvout writes every CSV file. Text and numbers go through different
// methods, so that no name from a user's file can become a spreadsheet's formula.
package csvout

import (
	"bytes"
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"
)

// Safe guards a text that a spreadsheet would take for a formula, with the
// apostrophe that marks a cell as text.
func Safe(text string) string {
	if start := strings.TrimLeft(text, " \t\r\n"); start != "" && strings.Contains("=+-@", start[:1]) {
		return "'" + text
	}
	return text
}

// Heading names a column, with its unit if it has one.
func Heading(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

// A Writer writes one row after another. A fault is kept until [Writer.Flush].
type Writer struct {
	out *csv.Writer
	row []string
}

// New returns a writer to out.
func New(out io.Writer) *Writer { return &Writer{out: csv.NewWriter(out)} }

// Bytes returns the file of the rows that write gives.
func Bytes(write func(*Writer)) []byte {
	var out bytes.Buffer
	w := New(&out)
	write(w)
	_ = w.Flush() // a buffer takes every write
	return out.Bytes()
}

// Text adds a cell for each text.
func (w *Writer) Text(texts ...string) {
	for _, text := range texts {
		w.row = append(w.row, Safe(text))
	}
}

// Number adds a cell for each number, to 12 digits, which hides the noise of
// binary arithmetic. NaN is an empty cell.
func (w *Writer) Number(numbers ...float64) {
	for _, x := range numbers {
		if math.IsNaN(x) {
			w.Text("")
		} else {
			w.Digits(x, 12)
		}
	}
}

// Digits adds a number to so many significant digits, or for −1 to as many as read back exactly.
func (w *Writer) Digits(x float64, digits int) {
	w.row = append(w.row, strconv.FormatFloat(x, 'g', digits, 64))
}

// End finishes the row.
func (w *Writer) End() {
	_ = w.out.Write(w.row) // Flush reports it
	w.row = w.row[:0]
}

// Flush writes out the finished rows, and returns the first fault.
func (w *Writer) Flush() error {
	w.out.Flush()
	return w.out.Error()
}
