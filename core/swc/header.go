package swc

import (
	"slices"
	"strings"
	"unicode"
)

// A header is what a file's comments say about its samples. Each int is the line that says so, or 0.
type header struct {
	unit       unit
	diameters  int // the sixth column is a diameter
	fork, end  int // tag 5 marks a fork point, and tag 6 an end point
	hiddenRoot Record
}

// heed takes note of what one comment says.
func (h *header) heed(comment string, line int, beforeSamples bool) {
	if len(comment) > 4096 {
		return
	}
	if h.unit.line == 0 {
		h.unit = statedUnit(comment, line)
	}
	words := strings.FieldsFunc(strings.ToLower(comment), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	if defines(words, "5", "fork forkpoint branchpoint branch bifurcation") {
		h.fork = line
	}
	if defines(words, "6", "end endpoint terminal termination tip") {
		h.end = line
	}
	if !beforeSamples {
		return
	}
	fields := strings.FieldsFunc(comment, func(r rune) bool { return r <= ' ' || r == ',' || r == ';' })
	if named, ok := namedColumns(fields); ok && named.diameters {
		h.diameters = line
	}
	// A header with no line break at its end swallows the first sample.
	if n := len(fields); n >= 7 && fields[n-1] == "-1" {
		one := parser{File: new(File), line: line, columns: standardColumns, fields: fields[n-7:]}
		if id := strings.TrimLeftFunc(one.fields[0], func(r rune) bool { return !unicode.IsDigit(r) }); id != "" {
			one.fields[0] = id
		}
		if one.sample() == "" {
			h.hiddenRoot = one.Records[0]
		}
	}
}

// defines reports whether a legend has the number next to one of the names, as in "5 = fork point".
func defines(words []string, number, names string) bool {
	for i, word := range words {
		if word == number && i+1 < len(words) && among(words[i+1], names) {
			return true
		}
		if among(word, names) && (slices.Equal(words[i+1:min(i+3, len(words))], []string{"point", number}) || i+1 < len(words) && words[i+1] == number) {
			return true
		}
	}
	return false
}

// withHiddenRoot returns the records, and with them a root that stands in a comment if they name it as a parent.
func (t *tree) withHiddenRoot(f *File) []Record {
	root := f.hiddenRoot
	if root.Line == 0 || slices.ContainsFunc(f.Records, func(r Record) bool { return r.ID == root.ID }) ||
		!slices.ContainsFunc(f.Records, func(r Record) bool { return r.Parent == root.ID }) {
		return f.Records
	}
	t.warn("swc-sample-in-comment", root, "stands at the end of this comment, and other samples name it as their parent; read it as a sample")
	return slices.Concat([]Record{root}, f.Records)
}

// retagPoints gives fork and end points the tag of their neurite: their parent's, or
// where that says nothing, that of the first sample beyond them that has one.
func (t *tree) retagPoints(h header) {
	isPoint := func(s Record) bool { return s.Tag == 5 && h.fork > 0 || s.Tag == 6 && h.end > 0 }
	if !slices.ContainsFunc(t.samples, isPoint) {
		return
	}
	t.own()
	beyond, count := make([]int, len(t.samples)), 0
	for i, p := range slices.Backward(t.parent) {
		if s := t.samples[i]; !isPoint(s) && s.Tag != somaTag {
			beyond[i] = s.Tag
		}
		if p != none && beyond[i] != 0 {
			beyond[p] = beyond[i]
		}
	}
	for i, p := range t.parent {
		if s := &t.samples[i]; isPoint(*s) {
			if s.Tag, count = beyond[i], count+1; p != none && t.samples[p].Tag != somaTag {
				s.Tag = t.samples[p].Tag
			}
		}
	}
	t.log.Notef("swc-point-tags", max(h.fork, h.end), "the header says that the tags 5 and 6 mark fork and end points; gave each of those %d samples the tag of its neurite", count)
}

// halveDiameters makes radii of a column of diameters. Only Auto heeds the header.
func (t *tree) halveDiameters(line int, mode Mode) {
	switch {
	case line == 0:
	case mode != Auto:
		t.log.Warnf("swc-diameters", line, `the header names a column of diameters, but this mode reads them as radii; the mode "auto" halves them`)
	default:
		t.own()
		for i := range t.samples {
			t.samples[i].Radius /= 2
		}
		t.log.Warnf("swc-diameters", line, "the header names a column of diameters; halved them to give radii")
	}
}
