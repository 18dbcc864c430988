package bench

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/testkit/browsertest"
)

// A subject is one model, in the forms that the engines take.
type subject struct {
	name     string
	doc      *model.Document
	path     string // of the document
	exported string // the folder that Arbor runs
	spiking  bool   // whether its spike times are judged
}

var published = browsertest.Path("../shared/reference/bench")

// usePublished reports whether the models are those of published reconstructions, which lie beside some checkouts.
func usePublished() bool {
	_, err := os.Stat(published)
	return err == nil && !*gallery
}

const (
	instruments = ` (place (root) (threshold-detector -10) "spike"))`
	resistivity = `(decor (default (axial-resistivity 100 (scalar 1))) `
	squid       = resistivity + `(paint (all) (density (mechanism "hh"))) (place (root) (current-clamp (envelope-pulse 5 200 2) 0 0) "step")` + instruments
)

// standIns give the gallery's pyramidal cell the same kinds of mechanism as the published
// models have. The one with no decor keeps the gallery's, which has the BBP channels.
var standIns = map[string]struct{ decor, policy string }{
	"hh":     {squid, "(max-extent 10)"},
	"hh-10x": {squid, "(max-extent 1)"},
	"passive": {resistivity + `(paint (all) (density (mechanism "pas/e=-65" ("g" 5e-5))))
		(place (root) (current-clamp (envelope-pulse 5 100 0.1) 0 0) "step")` + instruments, "(max-extent 10)"},
	"l5pc": {"", "(max-extent 20)"},
	"allen": {resistivity + `(default (temperature-kelvin 307.15 (scalar 1))) (default (membrane-potential -80 (scalar 1)))
		(paint (all) (density (mechanism "pas/e=-80" ("g" 1e-4)))) (paint (all) (density (mechanism "allen::Ih" ("gbar" 1e-5))))
		(paint (all) (density (mechanism "allen::NaV" ("gbar" 0.05)))) (paint (all) (density (mechanism "allen::Kv3_1" ("gbar" 0.2))))
		(place (root) (current-clamp (envelope-pulse 20 200 0.8) 0 0) "step")` + instruments, "(max-extent 40)"},
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func openModel(path string) *model.Document {
	doc, _, err := open.Model(context.Background(), new(model.Session), vfs.Dir("."), path, open.Options{})
	return must(doc, err)
}

// standIn writes a stand-in's document, and returns its path.
func standIn(b *testing.B, name string) string {
	doc := *openModel("gallery:pyramidal")
	doc.Decor.Text, doc.CVPolicy = cmp.Or(standIns[name].decor, doc.Decor.Text), standIns[name].policy
	doc.Probes, doc.Duration, doc.Dt, doc.SampleInterval = doc.Probes[:1], 200, 1.0/32, 0.25
	return browsertest.File(b, name+".json", string(must(doc.Marshal())))
}

func subjects(b *testing.B) (all []subject) {
	for _, name := range []string{"hh", "hh-10x", "passive", "l5pc", "allen"} {
		if *only != "" && !slices.Contains(strings.Split(*only, ","), name) {
			continue
		}
		s := subject{name: name, path: filepath.Join(published, name+".model.json"), exported: b.TempDir(), spiking: name != "hh-10x" && name != "passive"}
		if !usePublished() {
			s.path = standIn(b, name)
		}
		s.doc = openModel(s.path)
		browsertest.CLI(b, "export", s.path, s.exported)
		all = append(all, s)
	}
	return all
}
