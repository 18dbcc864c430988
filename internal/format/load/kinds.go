package load

import (
	"bytes"
	"slices"
	"strings"

	"cablescope/internal/base/loosejson"
	"cablescope/internal/format"
	"cablescope/internal/format/swcfile"
)

// The kinds of file that are no morphology, and that the model wing opens.
var (
	Zip   = &format.Format{Name: "zip", What: "a zip inside a zip", Binary: true, Recognise: isZip}
	Model = &format.Format{Name: "model document", What: "a model document", Extensions: []string{"json"}, Recognise: isModel}
	NMODL = &format.Format{Name: "NMODL", What: "an NMODL mechanism", Extensions: []string{"mod"}, Recognise: isNMODL}
	JSON  = &format.Format{Name: "JSON", What: "JSON", Extensions: []string{"json"}, Recognise: func(h format.Head) bool {
		return loosejson.StartsObject(h.Body) || strings.HasPrefix(h.Body, "[") && strings.HasSuffix(h.Body, "]")
	}}
)

// Hoc is a NEURON script, which may hold a whole model or only a shape. The opener supplies its reader.
var Hoc = &format.Format{ID: "hoc", Name: "hoc", Extensions: []string{"hoc", "oc", "ses", "nrn"}, Recognise: isHoc, OnDemand: true}

// The kinds that are only named.
var (
	gitLFS = &format.Format{Name: "Git LFS", What: "a Git LFS pointer", Advice: "fetch the file itself with git lfs pull", Recognise: func(h format.Head) bool {
		return strings.HasPrefix(h.Body, "version https://git-lfs")
	}}
)

// mentioning recognises a text that has any of the words, unless it is SWC, whose
// header may well say what it was converted from.
func mentioning(words ...string) func(format.Head) bool {
	return func(h format.Head) bool {
		return slices.ContainsFunc(words, func(word string) bool { return strings.Contains(h.Text, word) }) && !swcfile.Format.Recognise(h)
	}
}

func isZip(h format.Head) bool {
	return bytes.HasPrefix(h.Data, []byte("PK\x03\x04")) || bytes.HasPrefix(h.Data, []byte("PK\x05\x06"))
}

func isModel(h format.Head) bool {
	// The wrong quotes, or none, are still recognised, so that the reader can say what is wrong.
	has := func(key string) bool {
		return slices.ContainsFunc([]string{`"` + key + `"`, key + "”", "'" + key + "'", key + ":"}, func(spelt string) bool {
			return strings.Contains(h.Text, spelt) || bytes.Contains(h.Data, []byte(spelt))
		})
	}
	return loosejson.StartsObject(h.Body) && has("version") && has("morphology")
}

func isNMODL(h format.Head) bool {
	if !strings.Contains(h.Text, "{") {
		return false
	}
	for line := range strings.Lines(h.Text) {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line), "NEURON"); ok && (rest == "" || strings.TrimSpace(rest)[0] == '{') {
			return true
		}
	}
	return false
}

// isHoc looks for one of hoc's own statements among the first lines of code. Prose that quotes a script starts otherwise.
func isHoc(h format.Head) bool {
	const firstLines = 8
	starts := []string{"load_file(", "xopen(", "pt3dadd(", "pt3dclear(", "objref ", "objectvar ", "strdef ", "begintemplate ", "create soma", "access ", "load_proc(", "proc ", "xpanel("}
	seen, inComment := 0, false
	for line := range strings.Lines(h.Text) {
		inBraces := strings.HasPrefix(strings.TrimSpace(line), "{")
		line = strings.TrimLeft(line, "{ \t\r\n")
		head, _, _ := strings.Cut(line, `"`)
		inBraces = inBraces && strings.ContainsAny(head, "=(") && !strings.ContainsAny(head, ":/") // and so no JSON
		if inComment = inComment || strings.HasPrefix(line, "/*"); inComment || line == "" || strings.HasPrefix(line, "//") {
			inComment = inComment && !strings.Contains(line, "*/")
		} else if inBraces || slices.ContainsFunc(starts, func(start string) bool { return strings.HasPrefix(line, start) }) || line[0] != '"' && strings.Contains(line, "{pt3dclear(") {
			return true
		} else if seen++; seen == firstLines || !strings.ContainsAny(line, "=(") && !strings.HasPrefix(line, "create ") {
			break
		}
	}
	return false
}
