package main

import (
	"cmp"
	"slices"

	"cablescope/core/cable"
	"cablescope/internal/model"
)

// playing returns the document with the waveform that --play asks for, and reports on all of its waveforms.
func (r *runCommand) playing(c *console, session *model.Session, doc *model.Document) (*model.Document, error) {
	if r.play == "" && (r.through != "" || r.reading != nil) {
		return nil, usagef("the flags that say how to read a recording go with --play FILE")
	} else if r.play != "" {
		w, err := r.waveform(c, session, doc)
		if err != nil {
			return nil, err
		}
		doc = new(*doc)
		doc.Waveforms = append(slices.DeleteFunc(slices.Clone(doc.Waveforms), func(old model.Waveform) bool { return old.Clamp == w.Clamp }), w)
	}
	for _, w := range doc.Waveforms {
		sweep, err := session.Sweep(doc, c, w.Recording, "nA")
		if err != nil {
			return nil, err
		}
		c.report(sweep.Notes)
	}
	return doc, nil
}

func (r *runCommand) waveform(c *console, session *model.Session, doc *model.Document) (w model.Waveform, err error) {
	decor, err := session.Decor(doc, c)
	if err != nil {
		return w, err
	}
	var labels []string
	for _, p := range decor.Placements {
		if _, ok := p.Item.(cable.Clamp); ok && !slices.Contains(labels, p.Label) {
			labels = append(labels, p.Label)
		}
	}
	if labels == nil {
		return w, usagef("--play needs a clamp to play through, and the model has none")
	} else if r.through == "" && len(labels) > 1 {
		return w, usagef("the model has several clamps; choose one with --through, such as --through %q", labels[0])
	}
	w.Clamp = cmp.Or(r.through, labels[0])
	if w.Recording, err = c.readRecording(r.play); err != nil {
		return w, err
	}
	for _, change := range r.reading {
		change(&w.Recording)
	}
	return w, nil
}
