// Package allen opens a biophysical model of the Allen Cell Types Database, perisomatic or
// all-active, as the cell that the AllenSDK builds of it in NEURON (Gouwens et al. 2018,
// Nat. Commun. 9:710).
package allen

import (
	"cmp"
	"encoding/json"
	"errors"
	"io/fs"
	"path"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/swc"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format/import3d"
	"cablescope/internal/model"
	"cablescope/internal/model/nrncell"
)

// The ways in which the AllenSDK replaces the reconstructed axon by two sections of 30 µm.
const (
	Stub      = "stub"      // 1 µm thick, from the middle of the soma
	Truncated = "truncated" // as thick as the real one, from the end of the soma; for all-active models only
)

// Options say what a download leaves open.
type Options struct {
	Axon       string        // "" is Stub
	Morphology func() string // finds the SWC file to use if no manifest names one, or returns ""
}

// A Model is an opened download.
type Model struct {
	Doc       *model.Document
	Notes     diag.List
	AllActive bool
}

// A manifest lists a download's files.
type manifest struct {
	Biophys []struct {
		Files []string `json:"model_file"`
	}
	Manifest []struct{ Key, Spec string }
}

func (m manifest) spec(key, otherwise string) string {
	for _, entry := range m.Manifest {
		if entry.Key == key {
			return entry.Spec
		}
	}
	return otherwise
}

// A number is written as a string in the all-active fits.
type number float64

func (n *number) UnmarshalJSON(data []byte) error {
	if json.Unmarshal([]byte(strings.Trim(string(data), `" `)), (*float64)(n)) != nil || string(data) == "null" {
		return diag.Errorf("allen-fit", diag.Pos{}, "%.40s stands where a number should", data)
	}
	return nil
}

// A fit is the parameters. Each list but the genome has one item.
type fit struct {
	Passive []struct {
		Ra   *number
		EPas *number `json:"e_pas"`
		Cm   []struct {
			Section string
			Cm      number
		}
	}
	Fitting []struct {
		Junction number `json:"junction_potential"`
	}
	Conditions []struct {
		Celsius *number
		VInit   *number `json:"v_init"`
		Erev    []struct {
			Section string
			Ena, Ek *number
		}
	}
	Genome []gene
}

// A gene sets one value on a kind of section.
type gene struct {
	Section, Name, Mechanism string
	Value                    *number
}

// A download is a fit with the files beside it.
type download struct {
	files    vfs.Files
	folder   string
	fitName  string
	manifest manifest
	fit      fit
	notes    diag.List
}

func (d *download) errorf(format string, args ...any) error {
	return diag.Errorf("allen-fit", diag.Pos{File: d.fitName}, format, args...)
}

// Open reads a fit, or the manifest that names one. The document has no stimulus.
func Open(files vfs.Files, name string, o Options) (Model, error) {
	d := &download{files: files, folder: path.Dir(name), fitName: name}
	if err := d.readFit(name); err != nil {
		return Model{}, err
	}
	allActive := d.fit.Passive[0].EPas == nil
	switch {
	case o.Axon != "" && o.Axon != Stub && (o.Axon != Truncated || !allActive):
		return Model{}, d.errorf("there is no cell %q here; an all-active fit has %q and %q, and a perisomatic one only the first", o.Axon, Stub, Truncated)
	case allActive && o.Axon == "":
		d.notes = append(d.notes, diag.Notef("allen-axon", diag.Pos{File: d.fitName},
			"the axon is replaced by a stub 60 µm long and 1 µm thick; the oldest all-active fits were made for a truncated axon instead (--cell %s)", Truncated))
	}
	shape, err := d.readShape(o.Morphology)
	if err != nil {
		return Model{}, err
	}
	cell, err := d.sections(shape, o.Axon == Truncated)
	if err == nil {
		err = d.setMembrane(cell, allActive)
	}
	if err != nil {
		return Model{}, err
	}
	if len(d.fit.Fitting) > 0 && d.fit.Fitting[0].Junction != 0 {
		d.notes = append(d.notes, diag.Notef("allen-junction", diag.Pos{File: d.fitName},
			"voltages are the model's own; add %g mV, the junction potential, to compare them with the Allen Institute's recordings", -d.fit.Fitting[0].Junction))
	}
	doc, err := cell.Document()
	return Model{doc, d.notes, allActive}, diag.At(diag.Pos{File: d.fitName}, err)
}

func (d *download) readFit(name string) error {
	if err := model.ReadJSON(d.files, name, &d.manifest); err != nil {
		return err
	}
	if len(d.manifest.Biophys) == 0 { // it is the fit, and its manifest may lie beside it
		if err := model.ReadJSON(d.files, path.Join(d.folder, "manifest.json"), &d.manifest); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	} else {
		listed := slices.DeleteFunc(slices.Clone(d.manifest.Biophys[0].Files), func(file string) bool { return file == "manifest.json" || file == path.Base(name) })
		if len(listed) != 1 {
			return d.errorf("the manifest's model_file names %d fits, and a model has one", len(listed))
		}
		d.fitName = path.Join(d.folder, listed[0])
	}
	if err := model.ReadJSON(d.files, d.fitName, &d.fit); err != nil {
		return err
	}
	if p, c := d.fit.Passive, d.fit.Conditions; len(p) == 0 || p[0].Ra == nil || len(c) == 0 || c[0].Celsius == nil || c[0].VInit == nil {
		return d.errorf(`a fit needs "passive" with "ra", and "conditions" with "celsius" and "v_init"`)
	}
	return nil
}

func (d *download) readShape(find func() string) (*import3d.Cell, error) {
	name := path.Join(d.folder, d.manifest.spec("MORPHOLOGY", "reconstruction.swc"))
	if d.manifest.spec("MORPHOLOGY", "") == "" {
		name = cmp.Or(find(), name)
	}
	data, err := d.files.ReadFile(name)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, vfs.Missing(diag.Errorf("file-missing", diag.Pos{File: d.fitName}, "the fit needs its cell's SWC file, and there is no %s; give that too", path.Base(name)))
	} else if err != nil {
		return nil, err
	}
	samples, err := swc.Parse(name, data)
	if err != nil {
		return nil, err
	}
	return import3d.SWC(name, samples, 0)
}

// mechanism returns what a cell calls a mechanism: the download's own if it has the source, or else the built-in one.
func (d *download) mechanism(cell *nrncell.Cell, name string) (string, error) {
	file := name + ".mod"
	if name == "pas" || slices.ContainsFunc(cell.Mods, func(m nrncell.Mod) bool { return m.Name == file }) {
		return name, nil
	}
	full := path.Join(d.folder, d.manifest.spec("MODFILE_DIR", "modfiles"), file)
	data, err := d.files.ReadFile(full)
	if errors.Is(err, fs.ErrNotExist) {
		if note := diag.Notef("allen-mechanism", diag.Pos{File: d.fitName}, "some .mod files are absent, so the built-in allen:: mechanisms stand in for them"); !slices.Contains(d.notes, note) {
			d.notes = append(d.notes, note)
		}
		return "allen::" + name, nil
	} else if err != nil {
		return "", err
	}
	source, err := text.Decode(full, data)
	cell.Mods = append(cell.Mods, nrncell.Mod{Name: file, Text: source})
	return name, err
}

// sixDigits rounds as the AllenSDK does in handing a perisomatic fit to hoc.
func sixDigits(x number) float64 {
	return numeral.Round(float64(x), 6)
}
