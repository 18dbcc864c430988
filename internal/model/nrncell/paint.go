package nrncell

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/internal/base/numeral"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/model"
)

// mostRows is how many sets of uniform values a mechanism may have before they are one gradient.
const mostRows = 6

// leastCm stands for a capacitance of zero, which NEURON allows and a document does not. It is in µF/cm².
const leastCm = 1e-9

// A column gives one quantity's values in each section.
type column func(section int) Values

// rows divides sections into the sets that are each painted once: those whose
// values are uniform and equal, and then the rest, which hold the gradients.
func (b *builder) rows(sections []int, columns []column) [][]int {
	keys := make(map[int]string, len(sections))
	kinds := map[int]map[string]bool{} // the keys that each tag has
	for _, i := range sections {
		key := []byte{'='}
		for _, values := range columns {
			v := values(i)
			if !v.uniform() {
				key = nil
				break
			}
			key = append(strconv.AppendFloat(key, v[0], 'g', 13, 64), ' ')
		}
		tag := b.shape.tags[i]
		if kinds[tag] == nil {
			kinds[tag] = map[string]bool{}
		}
		keys[i], kinds[tag][string(key)] = string(key), true
	}
	var rows [][]int
	for most := mostRows; most >= 0 && (rows == nil || len(rows) > mostRows+1); most-- {
		rows = partition(sections, func(i int) string {
			if len(kinds[b.shape.tags[i]]) > most {
				return ""
			}
			return keys[i]
		})
	}
	return rows
}

// partition groups sections by a key, in order of first appearance.
func partition[K comparable](sections []int, key func(int) K) (groups [][]int) {
	index := map[K]int{}
	for _, i := range sections {
		k := key(i)
		if _, ok := index[k]; !ok {
			index[k], groups = len(groups), append(groups, nil)
		}
		groups[index[k]] = append(groups[index[k]], i)
	}
	return groups
}

// value returns a column's one value on the sections, or else its value of greatest
// magnitude with a named scale. So the one number sweeps the whole gradient.
func (b *builder) value(sections []int, values column, name string) (float64, label.Scale) {
	first := values(sections[0])[0]
	peak, uniform := first, true
	for _, i := range sections {
		for _, x := range values(i) {
			if uniform = uniform && math.Abs(x-first) <= 1e-12*math.Abs(first); math.Abs(x) > math.Abs(peak) {
				peak = x
			}
		}
	}
	if uniform {
		return numeral.Round(first, 14), label.Scale{}
	}
	peak, name = numeral.Round(peak, 6), b.names.fresh(name)
	_ = b.names.withShape.SetScale(name, b.shape.profile(sections, values, peak))
	b.doc.ScaleEachCV = true
	return peak, label.NamedScale(name)
}

// having lists the sections that pass a test.
func (b *builder) having(test func(*Section) bool) (sections []int) {
	for i := range b.cell.Sections {
		if test(&b.cell.Sections[i]) {
			sections = append(sections, i)
		}
	}
	return sections
}

// paintProperty makes the commonest value the default, and paints the others.
func (b *builder) paintProperty(q cable.Quantity, ion, name string, unit float64, rows [][]int, values column) {
	slices.SortStableFunc(rows, func(a, b []int) int { return len(b) - len(a) })
	hasDefault := false
	for _, row := range rows {
		value, scale := b.value(row, values, name)
		p := cable.Property{Quantity: q, Ion: ion, Value: numeral.Round(value*unit, 14), Scale: scale}
		if scale.IsZero() && !hasDefault {
			b.decor.SetDefault(p)
			hasDefault = true
		} else {
			b.decor.Paint(b.names.region(row, name), p)
		}
	}
}

func (b *builder) paintPassive() {
	sections := b.cell.Sections
	all := b.having(func(*Section) bool { return true })
	b.decor.SetDefault(cable.Property{Quantity: cable.Temperature, Value: numeral.Round(b.cell.Celsius+273.15, 14)})
	v := func(i int) Values { return sections[i].V }
	b.paintProperty(cable.MembranePotential, "", "v_init", 1, b.rows(all, []column{v}), v)
	cm := func(i int) Values {
		values := slices.Clone(sections[i].Cm)
		for k, x := range values {
			values[k] = cmp.Or(x, leastCm)
		}
		return values
	}
	b.paintProperty(cable.MembraneCapacitance, "", "cm", 0.01, b.rows(all, []column{cm}), cm)
	// A scale on the resistivity is taken once for a whole branch, so each value has a row.
	b.paintProperty(cable.AxialResistivity, "", "Ra", 1, partition(all, func(i int) float64 { return sections[i].Ra }),
		func(i int) Values { return Values{sections[i].Ra} })
}

func (b *builder) paintMechanisms() error {
	used := map[string]bool{}
	for _, s := range b.cell.Sections {
		for name := range s.Mechanisms {
			used[name] = true
		}
	}
	for _, name := range sorted(used) {
		m, called, err := b.mechanism(name)
		if err != nil {
			return err
		}
		sections := b.having(func(s *Section) bool { _, ok := s.Mechanisms[name]; return ok })
		var fields []ir.Field
		var columns []column
		for _, f := range m.Fields {
			if f.Role == ir.Parameter {
				fields, columns = append(fields, f), append(columns, func(i int) Values {
					if values := b.cell.Sections[i].Mechanisms[name][f.Name]; values != nil {
						return values
					}
					return Values{f.Default}
				})
			}
		}
		for _, row := range b.rows(sections, columns) {
			density := cable.Density{Mechanism: cable.Mechanism{Name: called}}
			for k, f := range fields {
				value, scale := b.value(row, columns[k], f.Name+"_"+name)
				if !scale.IsZero() {
					density.Scales = append(density.Scales, cable.ParameterScale{Name: f.Name, Scale: scale})
				}
				// The first parameter is mostly the conductance, which is worth showing even at its default.
				if k == 0 || value != f.Default || !scale.IsZero() {
					density.Mechanism.Parameters = append(density.Mechanism.Parameters, cable.Parameter{Name: f.Name, Value: value})
				}
			}
			b.decor.Paint(b.names.region(row, name), density)
		}
	}
	return nil
}

// nernst says when an ion's reversal potential is computed, in the document's words.
func (ion Ion) nernst() string {
	switch {
	case ion.Style&NernstEveryStep != 0:
		return "always"
	case ion.Style&NernstAtStart != 0:
		return "start"
	}
	return "never"
}

// paintIons sets up the ions that the cell's mechanisms use.
func (b *builder) paintIons() {
	for _, name := range sorted(b.ions) {
		if charge, ok := b.cell.Charges[name]; ok && !slices.Contains([]string{"na", "k", "ca"}, name) {
			b.doc.Ions = append(b.doc.Ions, model.Ion{Name: name, Charge: &charge})
		}
		of := func(i int) Ion { return b.cell.Sections[i].Ions[name] }
		sections := b.having(func(s *Section) bool { _, ok := s.Ions[name]; return ok })
		paint := func(q cable.Quantity, called string, sections []int, values column) {
			if len(sections) > 0 {
				b.paintProperty(q, name, fmt.Sprintf(called, name), 1, b.rows(sections, []column{values}), values)
			}
		}
		fixed := slices.DeleteFunc(slices.Clone(sections), func(i int) bool { return of(i).Style&NernstAtStart != 0 })
		paint(cable.IonReversalPotential, "e%s", fixed, func(i int) Values { return of(i).Reversal })
		if !b.ions[name] && !slices.ContainsFunc(sections, func(i int) bool { return of(i).nernst() != "never" }) {
			continue // nothing reads the concentrations
		}
		paint(cable.IonInternalConcentration, "%si", sections, func(i int) Values { return of(i).Inside })
		paint(cable.IonExternalConcentration, "%so", sections, func(i int) Values { return of(i).Outside })
		for _, row := range partition(sections, func(i int) string { return of(i).nernst() }) {
			region := b.names.region(row, name+"-"+of(row[0]).nernst())
			b.doc.IonStyles = append(b.doc.IonStyles, model.IonStyle{Ion: name, Region: region.String(), Nernst: of(row[0]).nernst()})
		}
	}
}
