package open

import (
	"context"
	"maps"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format/load"
	"cablescope/internal/model"
)

// Packed is a model that needs no other file.
type Packed struct {
	Document       []byte
	Files          []string // that went into it
	Notes, Refusal diag.List
}

// Pack opens a file and puts all that it names inside its document. Every part is
// parsed, so a model cannot carry off a file by naming it as something that it is not.
func Pack(ctx context.Context, files vfs.Files, name string, o Options) (*Packed, error) {
	var session model.Session
	watch := &vfs.Watch{Files: files}
	opened, err := File(ctx, &session, watch, name, o)
	if err != nil {
		return nil, err
	}
	if _, _, err := session.Build(opened.Doc, opened.Files); err != nil {
		return nil, err
	}
	doc, err := opened.Doc.Inline(opened.Files)
	if err != nil {
		return nil, err
	}
	for _, source := range doc.Mechanisms { // of which only those in use have been parsed
		if !canBeAPart(source.Name, []byte(source.Text)) {
			return nil, diag.Errorf("model-value", diag.Pos{File: source.Name}, "this is named as a mechanism, but is neither NMODL nor NeuroML")
		}
	}
	if opened.Refusal != nil || opened.Cell.Format == load.NeuroML.ID || opened.Files.Kind(name) == load.NeuroML {
		// These readers pass over an include that they cannot use.
		watch.Found = slices.DeleteFunc(watch.Found, func(other string) bool {
			data, _ := files.ReadFile(other)
			return other != name && !canBeAPart(other, data)
		})
		doc.Files = maps.Clone(doc.Files)
		maps.DeleteFunc(doc.Files, func(other, text string) bool { return !canBeAPart(other, []byte(text)) })
	}
	document, err := doc.Marshal()
	return &Packed{document, watch.Found, opened.Notes, opened.Refusal}, err
}

func canBeAPart(name string, data []byte) bool {
	kind := load.Sniff(name, data)
	if kind == load.NeuroML { // as is all XML
		source, _ := text.Decode(name, data)
		return strings.Contains(source, "neuroml") || strings.Contains(source, "<Lems")
	}
	return kind.HasMorphology() || kind == load.NMODL || kind == load.ACCLabels || kind == load.ACCDecor
}
