package embed

import (
	"path"
	"strings"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
	"cablescope/core/swc"
	"cablescope/internal/base/sexpr"
	"cablescope/internal/base/text"
	"cablescope/internal/format/gallery"
)

// readShape reads an SWC file or a shape of the gallery, with no need of the engine.
// It declines anything else, and anything at fault, so that every error is the opener's.
func readShape(from source) (c subject, ok bool) {
	if from.Settings.wantsModel() || from.Settings["cell"] != "" {
		return c, false
	}
	m, labels := plainShape(from)
	if m == nil || !defineLabels(labels, from.Settings["labels"]) {
		return c, false
	}
	c.scope, c.Policy = label.Bind(m, labels), cv.Policy{}.String()
	cell := cv.Cell{Scope: c.scope}
	c.discretise = func(text string) (_ *cv.Layout, err error) {
		var policy cv.Policy
		if text != "" {
			if policy, err = cv.Parse(text); err != nil {
				return nil, err
			}
		}
		return cv.Discretise(policy, cell)
	}
	return c, true
}

func plainShape(from source) (*morph.Morphology, *label.Dict) {
	name := from.Settings.fileName()
	if entry, ok := strings.CutPrefix(name, gallery.Prefix); ok {
		m, _ := gallery.Morphology(entry) // nil if there is no such entry
		labels, _ := gallery.Labels(entry)
		return m, labels
	}
	data, err := text.Unpack(name, from.Files[name])
	if err != nil || !plainlySWC(name, data) {
		return nil, nil
	}
	file, err := swc.Parse(name, data)
	if err != nil || len(file.Cells()) > 1 {
		return nil, nil
	}
	cell, err := file.Cell(swc.Options{Mode: swc.Mode(from.Settings["swc"])})
	if err != nil {
		return nil, nil
	}
	return cell.Morphology, gallery.TagLabels()
}

// plainlySWC reports whether a file starts with a comment or a sample, under a name that claims no other format.
func plainlySWC(name string, data []byte) bool {
	extension := path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz"))
	start := strings.TrimLeft(string(data[:min(len(data), 1024)]), "\ufeff \t\r\n")
	return (extension == ".swc" || extension == ".eswc" || extension == "") && strings.IndexAny(start, "#0123456789") == 0
}

// defineLabels adds the regions and locsets of a bare (label-dict …), and reports whether
// that was all there was. Package acc reads the general case, but brings the engine with it.
func defineLabels(labels *label.Dict, source string) bool {
	if strings.TrimSpace(source) == "" {
		return true
	}
	nodes, err := sexpr.ParseAll(source)
	if err != nil || len(nodes) != 1 || nodes[0].Head() != "label-dict" {
		return false
	}
	for _, def := range nodes[0].Args() {
		args := def.Args()
		if len(args) != 2 || args[0].Kind != sexpr.String {
			return false
		}
		switch name, expression := args[0].Text(), args[1].Source; def.Head() {
		case "region-def":
			err = define(name, expression, label.ParseRegion, labels.SetRegion)
		case "locset-def":
			err = define(name, expression, label.ParseLocset, labels.SetLocset)
		default:
			return false
		}
		if err != nil {
			return false
		}
	}
	return true
}

func define[T any](name, expression string, parse func(string) (T, error), set func(string, T) error) error {
	x, err := parse(expression)
	if err != nil {
		return err
	}
	return set(name, x)
}
