package panels

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/mech"
	"cablescope/internal/base/numeral"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/ui/form"
	"cablescope/internal/ui/workbench"
	"cablescope/internal/worker/ops"
)

// lastDefault finds the default of type T that is in force: its index or -1, and its value.
func lastDefault[T cable.Default](decor edit.Decor, matches func(T) bool) (int, T) {
	for _, i := range slices.Backward(edit.Indices[T](decor)) {
		if value := decor.Values[i].(T); matches(value) {
			return i, value
		}
	}
	return -1, *new(T)
}

// setDefault replaces item i of the decor, or adds one if i is -1. A nil value removes it.
func (b *decorPanel) setDefault(i int, value cable.Default) {
	switch decor := b.Work.OwnDecor(); {
	case value != nil && i >= 0:
		b.Work.SetDecor(decor.Replace(i, edit.ItemSource(value)))
	case value != nil:
		b.Work.SetDecor(decor.Add(edit.ItemSource(value)))
	case i >= 0:
		b.Work.SetDecor(decor.Remove(i))
	}
}

func (b *decorPanel) defaultField(id string, q edit.Quantity, ion string) form.Field {
	decor, global := b.Work.OwnDecor(), edit.GlobalValue(b.Work.Doc(), q, ion)
	i, p := lastDefault(decor, func(p cable.Property) bool { return p.Quantity == q.Quantity && p.Ion == ion })
	var value *float64
	if i >= 0 {
		value = &p.Value
	}
	f := form.OptionalField(id+"-"+string(q.Quantity), q.Title, q.Unit(), value, numeral.Plain(numeral.Round(global, 6)), func(x *float64) {
		if x == nil {
			b.setDefault(i, nil)
		} else {
			b.setDefault(i, cable.Property{Quantity: q.Quantity, Ion: ion, Value: *x, Scale: p.Scale})
		}
	}, limitsOf(q)...)
	switch x := edit.ValueOr(value, global); {
	case !p.Scale.IsZero():
		f.Hint = "Multiplied by " + p.Scale.String()
	case q.Quantity == cable.Temperature:
		f.Label = fmt.Sprintf("%s (%s °C)", q.Title, numeral.Fixed(x-273.15, 1))
	case q.Quantity == cable.MembraneCapacitance:
		f.Label = fmt.Sprintf("%s (%s µF/cm²)", q.Title, numeral.Plain(numeral.Round(100*x, 3)))
	}
	if i >= 0 {
		f.Fault = ops.Bare(b.Cell.Faults(edit.DecorSource, decor.Items[i].Holds))
	}
	return f
}

func (b *decorPanel) defaultBlocks() (blocks []form.Block) {
	for _, q := range edit.Quantities {
		if !q.OfIon() {
			blocks = append(blocks, b.defaultField("default", q, ""))
		}
	}
	return append(blocks, form.Note{Text: "These hold wherever nothing is painted. An empty field takes the value that shows through it."}, b.conventionsField())
}

func (b *decorPanel) conventionsField() form.Field {
	options := []form.Option{{Value: "", Label: "Arbor's"}, {Value: model.ConventionsNeuron, Label: "NEURON's"}}
	chosen := ""
	if b.Work.Doc().Conventions == model.ConventionsNeuron {
		chosen = model.ConventionsNeuron
	}
	f := form.ChoiceField("conventions", "Conventions", chosen, options, func(value string) {
		b.Work.Edit(func(d *model.Document) { d.Conventions = value })
	})
	f.Hint = "The two simulators run the same NMODL in slightly different ways. Choose NEURON's for files that were written for it."
	return f
}

func (b *decorPanel) ionBlocks() (blocks []form.Block) {
	names := edit.IonNames(b.Work.Doc())
	for n, name := range names {
		id := fmt.Sprintf("ion-%d", n)
		card := form.Card{ID: id, Title: name, Detail: b.reversalMethod(name), Body: func() []form.Block { return b.ionForm(id, name) }}
		if card.Detail == "" {
			q, _ := edit.QuantityOf(cable.IonReversalPotential)
			f := b.defaultField(id, q, name)
			card.Detail = cmp.Or(f.Value, f.Placeholder) + " mV"
		}
		if n >= len(edit.StandardIons) {
			card.Remove = func() { b.removeIon(name) }
		}
		blocks = append(blocks, card)
	}
	add := form.Button{ID: "add-ion", Label: "Add the ion", Icon: "add", IconOnly: true, Do: workbench.Enabled(b.newIon != "" && !slices.Contains(names, b.newIon), func() {
		ion := model.Ion{Name: b.newIon, Charge: new(1), Inside: new(1.0), Outside: new(1.0), ReversalPotential: new(0.0)}
		b.Work.Edit(func(d *model.Document) { d.Ions = edit.With(d.Ions, ion) })
		b.newIon = ""
		b.Form.Discard()
		b.reveal("ions", fmt.Sprintf("ion-%d", len(names)))
	})}
	return append(blocks, form.Field{ID: "new-ion", Label: "Another ion", Value: b.newIon, Placeholder: "cl", Action: &add, Set: func(text string) error {
		if b.newIon = strings.TrimSpace(text); slices.Contains(names, b.newIon) {
			return errors.New("the model has that ion already")
		}
		return nil
	}})
}

func (b *decorPanel) removeIon(name string) {
	text := b.Work.Doc().Decor.Text
	for i, value := range slices.Backward(b.Work.OwnDecor().Values) {
		property, _ := value.(cable.Property)
		if method, _ := value.(cable.ReversalMethod); property.Ion == name || method.Ion == name {
			text = edit.ParseDecor(text).Remove(i)
		}
	}
	b.Work.Edit(func(d *model.Document) {
		d.Decor, d.Ions = model.Source{Text: text}, edit.Kept(d.Ions, func(ion *model.Ion) bool { return ion.Name != name })
	})
}

// reversalMethod returns the name of the mechanism that computes an ion's reversal potential, or "".
func (b *decorPanel) reversalMethod(ion string) string {
	_, method := lastDefault(b.Work.OwnDecor(), func(m cable.ReversalMethod) bool { return m.Ion == ion })
	if i := b.ionIndex(ion); i >= 0 {
		return cmp.Or(method.Mechanism.Name, b.Work.Doc().Ions[i].ReversalMethod)
	}
	return method.Mechanism.Name
}

func (b *decorPanel) ionIndex(name string) int {
	return slices.IndexFunc(b.Work.Doc().Ions, func(ion model.Ion) bool { return ion.Name == name })
}

func (b *decorPanel) ionForm(id, name string) (blocks []form.Block) {
	at := b.ionIndex(name)
	change := func(f func(*model.Ion)) {
		b.Work.Edit(func(d *model.Document) { d.Ions = edit.Replaced(d.Ions, at, f) })
	}
	if at >= 0 && b.Work.Doc().Ions[at].Charge != nil {
		blocks = append(blocks, form.NumberField(id+"-charge", "Charge", "", float64(*b.Work.Doc().Ions[at].Charge), func(x float64) {
			change(func(ion *model.Ion) { ion.Charge = new(int(x)) })
		}, form.Whole))
	}
	for _, q := range edit.Quantities {
		if q.OfIon() {
			blocks = append(blocks, b.defaultField(id, q, name))
		}
	}
	options := []form.Option{{Label: "Held fixed"}}
	for _, info := range b.Cell.Catalogue.Mechanisms {
		if info.Kind == mech.Reversal && len(info.Ions) == 1 {
			options = append(options, form.Option{Value: info.Name + "/" + name, Label: "Computed by " + info.Name})
		} else if info.Kind == mech.Reversal {
			options = append(options, form.Option{Value: info.Name, Label: "Computed by " + info.Name})
		}
	}
	return append(blocks, form.ChoiceField(id+"-method", "During a run it is", b.reversalMethod(name), options, func(mechanism string) {
		i, _ := lastDefault(b.Work.OwnDecor(), func(m cable.ReversalMethod) bool { return m.Ion == name })
		switch {
		case i < 0 && at >= 0:
			change(func(ion *model.Ion) { ion.ReversalMethod = mechanism })
		case mechanism == "":
			b.setDefault(i, nil)
		default:
			b.setDefault(i, cable.ReversalMethod{Ion: name, Mechanism: cable.Mechanism{Name: mechanism}})
		}
	}))
}
