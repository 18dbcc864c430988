package panels

import (
	"fmt"
	"slices"

	"cablescope/core/cable"
	"cablescope/core/mech"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// mechanismForm chooses a mechanism of one kind, and sets its parameters and
// globals. It calls extra for the blocks to follow each parameter's field.
func (b *decorPanel) mechanismForm(id string, kind mech.Kind, m cable.Mechanism, set func(cable.Mechanism), extra func(*form.Field, mech.Field) []form.Block) []form.Block {
	info, known := b.Cell.MechanismInfo(m.Name)
	blocks := []form.Block{hinted(form.ChoiceField(id+"-mechanism", "Mechanism", edit.BaseName(m.Name), b.mechanismOptions(kind), func(name string) {
		b.Form.Discard()
		set(cable.Mechanism{Name: name})
	}), info.Description)}
	parameters := info.Parameters
	for _, p := range m.Parameters { // one that the mechanism lacks must be shown, to be cleared
		if !slices.ContainsFunc(parameters, func(f mech.Field) bool { return f.Name == p.Name }) {
			parameters = edit.With(parameters, mech.Field{Name: p.Name})
		}
	}
	for n, p := range parameters {
		at := slices.IndexFunc(m.Parameters, func(given cable.Parameter) bool { return given.Name == p.Name })
		var value *float64
		if at >= 0 {
			value = &m.Parameters[at].Value
		}
		f := form.OptionalField(id+"-"+p.Name, p.Name, ops.PrettyUnit(p.Unit), value, numeral.Plain(p.Default), func(x *float64) {
			switch {
			case x == nil && at >= 0:
				m.Parameters = edit.Without(m.Parameters, at)
			case x != nil && at >= 0:
				m.Parameters = edit.Replaced(m.Parameters, at, func(given *cable.Parameter) { given.Value = *x })
			case x != nil:
				m.Parameters = edit.With(m.Parameters, cable.Parameter{Name: p.Name, Value: *x})
			}
			set(m)
		})
		if known && n >= len(info.Parameters) {
			f.Placeholder, f.Fault = "", fmt.Errorf("%s has no such parameter; clear it", info.Name)
		}
		var more []form.Block
		if extra != nil {
			more = extra(&f, p)
		}
		blocks = append(append(blocks, f), more...)
	}
	for _, g := range info.Globals {
		blocks = append(blocks, form.OptionalField(id+"-"+g.Name, g.Name, ops.PrettyUnit(g.Unit), edit.Global(m.Name, g.Name), numeral.Plain(g.Default), func(x *float64) {
			m.Name = edit.WithGlobal(m.Name, g.Name, x)
			set(m)
		}))
	}
	return blocks
}
