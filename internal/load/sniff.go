package load

import (
	"bytes"
	"path"
	"strings"

	"cablescope/internal/text"
)

// A Kind is what a file holds. Its value names it in a message.
type Kind string

// The kinds of file.
const (
	Unknown       Kind = ""
	SWC           Kind = "SWC"
	ASC           Kind = "Neurolucida"
	NeuroML       Kind = "NeuroML" // or any other XML, which the NeuroML reader names
	LEMS          Kind = "LEMS"
	ACCMorphology Kind = "ACC morphology"
	ACCCell       Kind = "ACC cell"
	ACCLabels     Kind = "ACC label dictionary"
	ACCDecor      Kind = "ACC decor"
	NMODL         Kind = "NMODL"
	Model         Kind = "model document" // or any other JSON object
	Zip           Kind = "zip"
)

// HasMorphology reports whether a file of this kind may hold a cell's shape itself.
func (k Kind) HasMorphology() bool {
	return k == SWC || k == ASC || k == NeuroML || k == LEMS || k == ACCMorphology || k == ACCCell
}

// Sniff recognises a file by its content, and failing that by its extension.
func Sniff(name string, data []byte) Kind {
	kind, _ := sniff(name, data)
	return kind
}

// sniff also returns the reason why a file is not text.
func sniff(name string, data []byte) (Kind, error) {
	data, err := text.Unpack(name, data)
	if err != nil {
		return Unknown, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("PK\x05\x06")) {
		return Zip, nil
	}
	const enough = 1 << 18
	head, err := text.Decode(name, data[:min(len(data), enough)])
	if err != nil {
		return Unknown, err
	}
	if kind := byContent(head); kind != Unknown {
		return kind, nil
	}
	switch path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")) {
	case ".swc", ".eswc":
		return SWC, nil
	case ".asc":
		return ASC, nil
	case ".acc":
		return ACCMorphology, nil
	case ".nml":
		return NeuroML, nil
	case ".mod":
		return NMODL, nil
	}
	return Unknown, nil
}

func byContent(head string) Kind {
	switch rest := skipComments(head); {
	case rest == "":
		return Unknown
	case rest[0] == '<':
		if i, j := strings.Index(rest, "<Lems"), strings.Index(rest, "<neuroml"); i >= 0 && (j < 0 || i < j) {
			return LEMS
		}
		return NeuroML
	case rest[0] == '{':
		return Model
	case rest[0] == '(':
		return listKind(rest)
	}
	lines := 0
	for line := range strings.Lines(head) {
		line = strings.TrimSpace(line)
		if rest, ok := strings.CutPrefix(line, "NEURON"); ok && (rest == "" || strings.TrimSpace(rest)[0] == '{') && strings.Contains(head, "{") {
			return NMODL
		}
		if line == "" || line[0] == '#' {
			continue
		}
		if lines++; lines < 50 && looksLikeSample(line) {
			return SWC
		}
	}
	return Unknown
}

// skipComments passes the blank lines and the ";" comments that start a text.
func skipComments(s string) string {
	for s = strings.TrimSpace(s); strings.HasPrefix(s, ";"); s = strings.TrimSpace(s) {
		_, s, _ = strings.Cut(s, "\n")
	}
	return s
}

// listKind tells the components of ACC apart, and from Neurolucida.
func listKind(s string) Kind {
	heads := map[string]bool{}
	for line := range strings.Lines(s) {
		line, _, _ = strings.Cut(line, ";")
		for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return r <= ' ' || r == '(' || r == ')' }) {
			switch word {
			case "cable-cell":
				return ACCCell
			case "morphology":
				if len(heads) > 0 || strings.HasPrefix(strings.TrimSpace(s[1:]), word) {
					return ACCMorphology
				}
			case "arbor-component", "label-dict", "decor":
				heads[word] = true
			default:
				if len(heads) == 0 {
					return ASC
				}
			}
		}
	}
	switch {
	case heads["decor"]:
		return ACCDecor
	case heads["label-dict"]:
		return ACCLabels
	case len(heads) > 0:
		return ACCMorphology
	}
	return ASC
}

// looksLikeSample reports whether a line is at least six numbers and little else.
func looksLikeSample(line string) bool {
	numbers, words := 0, 0
	for field := range strings.FieldsFuncSeq(line, func(r rune) bool { return r <= ' ' || strings.ContainsRune(",;|\"\u00a0", r) }) {
		if strings.Trim(field, "0123456789+-−.eE") == "" {
			numbers++
		} else {
			words++
		}
	}
	return numbers >= 6 && words <= 1 && !strings.ContainsAny(line, "(){}=")
}
