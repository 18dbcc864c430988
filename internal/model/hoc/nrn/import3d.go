package nrn

import (
	"cmp"
	"slices"
	"strings"

	"cablescope/core/asc"
	"cablescope/core/swc"
	"cablescope/internal/format/import3d"
	"cablescope/internal/model/hoc/lang"
)

// A reader is an Import3d_SWC_read or an Import3d_Neurolucida3.
type reader struct {
	cell  *import3d.Cell
	quiet float64
}

func readSWC(name string, data []byte) (*import3d.Cell, error) {
	f, err := swc.Parse(name, data)
	if err != nil {
		return nil, err
	}
	return import3d.SWC(name, f, 0)
}

func readASC(name string, data []byte) (*import3d.Cell, error) {
	f, err := asc.Parse(name, data)
	if err != nil {
		return nil, err
	}
	return import3d.ASC(f)
}

func (w *World) defineImport3d() {
	for class, read := range map[string]func(string, []byte) (*import3d.Cell, error){
		"Import3d_SWC_read": readSWC, "Import3d_Neurolucida3": readASC, "Import3d_Neurolucida": nil, "Import3d_Eutectic_read": nil, "Import3d_MorphML": nil,
	} {
		w.Define(&lang.Class{
			Name: class,
			New:  func(*lang.Call) any { return new(reader) },
			Field: func(o *lang.Object, name string, _ []int) (lang.Value, bool) {
				return lang.Value{Ref: &o.Native.(*reader).quiet}, name == "quiet"
			},
			Methods: methods(map[string]func(*reader, *lang.Call) lang.Value{"input": func(r *reader, c *lang.Call) lang.Value {
				name, ok := w.locate(c.Str(0))
				if !ok {
					w.missing(c.Str(0))
				} else if read == nil {
					w.Failf("%s is not supported; convert %s to SWC, and read that with Import3d_SWC_read", class, name)
				}
				data := w.read(name)
				w.Spend(len(data) / 2)
				var err error
				if r.cell, err = read(name, []byte(data)); err != nil {
					w.Failf("%v", err)
				}
				for _, d := range r.cell.Diagnostics {
					w.note(d)
				}
				return lang.Num(0)
			}}),
		})
	}
	w.Define(&lang.Class{
		Name: "Import3d_GUI", Inert: true,
		New: func(c *lang.Call) any {
			if !c.IsObj(0) {
				return new(reader)
			}
			return lang.Native[*reader](c, 0, "reader of Import3d's")
		},
		Methods: methods(map[string]func(*reader, *lang.Call) lang.Value{"instantiate": func(r *reader, c *lang.Call) lang.Value {
			if r.cell == nil {
				w.Failf("no morphology has been read; call input() first")
			}
			w.instantiate(r.cell, c.Obj(0))
			return lang.Num(0)
		}}),
	})
}

// importedLists are the SectionLists that Import3d fills in an object, by the array whose sections go in them.
var importedLists = map[string]string{"soma": "somatic", "axon": "axonal", "dend": "basal", "apic": "apical"}

// instantiate makes a reconstruction's sections in an object, or at the top level if that is nil.
func (w *World) instantiate(cell *import3d.Cell, owner *lang.Object) {
	counts, arrays := map[string]int{}, map[string][]lang.Section{}
	for _, s := range cell.Sections {
		counts[s.Array] = max(counts[s.Array], s.Index+1)
	}
	for _, name := range import3dOrder(cell) {
		arrays[name] = w.CreateSections(owner, name, counts[name])
		for _, listName := range []string{"all", cmp.Or(importedLists[name], strings.Replace(name, "dend_", "dendritic_", 1))} {
			if owner == nil {
				break
			}
			field, _ := w.Field(owner, listName)
			if o, _ := field.Ref.(*lang.Object); o != nil {
				if l, ok := o.Native.(*sectionList); ok {
					l.members = append(l.members, arrays[name]...)
				}
			}
		}
	}
	for _, from := range cell.Sections {
		s := arrays[from.Array][from.Index].(*section)
		if from.Parent >= 0 {
			parent := cell.Sections[from.Parent]
			host{w}.Connect(s, 0, arrays[parent.Array][parent.Index], from.At)
		}
		if p := from.Wire; p != nil {
			s.logical = &[3]float64{p.X, p.Y, p.Z}
		}
		for _, p := range from.Points {
			w.addPoint(s, len(s.shape), p.X, p.Y, p.Z, 2*p.Radius)
		}
	}
}

// import3dOrder lists the arrays in the order that NEURON creates them, which is that of their tags.
func import3dOrder(cell *import3d.Cell) (names []string) {
	for _, s := range slices.SortedStableFunc(slices.Values(cell.Sections), func(a, b import3d.Section) int { return a.Tag - b.Tag }) {
		if !slices.Contains(names, s.Array) {
			names = append(names, s.Array)
		}
	}
	return names
}
