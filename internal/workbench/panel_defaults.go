package workbench

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/mech"
	"cablescope/internal/model"
	"cablescope/internal/workbench/form"
)

// standardIons holds NEURON's values, which show through an empty field.
var standardIons = []model.Ion{
	{Name: "na", Charge: new(1), Inside: new(10.0), Outside: new(140.0), ReversalPotential: new(50.0)},
	{Name: "k", Charge: new(1), Inside: new(54.4), Outside: new(2.5), ReversalPotential: new(-77.0)},
	{Name: "ca", Charge: new(2), Inside: new(5e-5), Outside: new(2.0), ReversalPotential: new(12.5 * math.Log(2/5e-5))},
}

func ionNames(doc *model.Document) (names []string) {
	for _, ion := range slices.Concat(standardIons, doc.Ions) {
		if !slices.Contains(names, ion.Name) {
			names = append(names, ion.Name)
		}
	}
	return names
}

// globalValue returns what a quantity is where the decor does not set it.
func globalValue(d *model.Document, q quantity, ion string) float64 {
	given := map[cable.Quantity]*float64{
		cable.MembranePotential: d.Defaults.MembranePotential, cable.Temperature: d.Defaults.Temperature,
		cable.AxialResistivity: d.Defaults.AxialResistivity, cable.MembraneCapacitance: d.Defaults.MembraneCapacitance,
	}
	value := valueOr(given[q.Quantity], q.start)
	for _, i := range slices.Concat(standardIons, d.Ions) {
		if i.Name == ion {
			given = map[cable.Quantity]*float64{
				cable.IonInternalConcentration: i.Inside, cable.IonExternalConcentration: i.Outside, cable.IonReversalPotential: i.ReversalPotential,
			}
			value = valueOr(given[q.Quantity], value)
		}
	}
	return value
}

// lastDefault finds the default of type T that is in force: its index or -1, and its value.
func lastDefault[T cable.Default](decor decorList, matches func(T) bool) (int, T) {
	for _, i := range slices.Backward(indices[T](decor)) {
		if value := decor.values[i].(T); matches(value) {
			return i, value
		}
	}
	return -1, *new(T)
}

// setDefault replaces item i of the decor, or adds one if i is -1. A nil value removes it.
func (b *Bench) setDefault(i int, value cable.Default) {
	switch decor := b.ownDecor(); {
	case value != nil && i >= 0:
		b.setDecor(decor.replace(i, itemSource(value)))
	case value != nil:
		b.setDecor(decor.add(itemSource(value)))
	case i >= 0:
		b.setDecor(decor.remove(i))
	}
}

func (b *Bench) defaultField(id string, q quantity, ion string) form.Field {
	decor, global := b.ownDecor(), globalValue(b.doc(), q, ion)
	i, p := lastDefault(decor, func(p cable.Property) bool { return p.Quantity == q.Quantity && p.Ion == ion })
	var value *float64
	if i >= 0 {
		value = &p.Value
	}
	f := form.OptionalField(id+"-"+string(q.Quantity), q.title, q.Unit(), value, form.Plain(form.Round(global, 6)), func(x *float64) {
		if x == nil {
			b.setDefault(i, nil)
		} else {
			b.setDefault(i, cable.Property{Quantity: q.Quantity, Ion: ion, Value: *x, Scale: p.Scale})
		}
	}, q.limits...)
	switch x := valueOr(value, global); {
	case !p.Scale.IsZero():
		f.Hint = "Multiplied by " + p.Scale.String()
	case q.Quantity == cable.Temperature:
		f.Label = fmt.Sprintf("%s (%s °C)", q.title, form.Fixed(x-273.15, 1))
	case q.Quantity == cable.MembraneCapacitance:
		f.Label = fmt.Sprintf("%s (%s µF/cm²)", q.title, form.Plain(form.Round(100*x, 3)))
	}
	if i >= 0 {
		f.Fault = bare(b.faults(decorSource, decor.items[i].holds))
	}
	return f
}

func (b *Bench) defaultBlocks() (blocks []form.Block) {
	for _, q := range quantities {
		if !q.OfIon() {
			blocks = append(blocks, b.defaultField("default", q, ""))
		}
	}
	return append(blocks, form.Note{Text: "These hold wherever nothing is painted. An empty field takes the value that shows through it."})
}

func (b *Bench) ionBlocks() (blocks []form.Block) {
	names := ionNames(b.doc())
	for n, name := range names {
		id := fmt.Sprintf("ion-%d", n)
		card := form.Card{ID: id, Title: name, Detail: b.reversalMethod(name), Body: func() []form.Block { return b.ionForm(id, name) }}
		if card.Detail == "" {
			q, _ := quantityOf(cable.IonReversalPotential)
			f := b.defaultField(id, q, name)
			card.Detail = cmp.Or(f.Value, f.Placeholder) + " mV"
		}
		if n >= len(standardIons) {
			card.Remove = func() { b.removeIon(name) }
		}
		blocks = append(blocks, card)
	}
	add := form.Button{ID: "add-ion", Label: "Add the ion", Icon: "add", IconOnly: true, Do: enabled(b.decor.newIon != "" && !slices.Contains(names, b.decor.newIon), func() {
		ion := model.Ion{Name: b.decor.newIon, Charge: new(1), Inside: new(1.0), Outside: new(1.0), ReversalPotential: new(0.0)}
		b.edit(func(d *model.Document) { d.Ions = with(d.Ions, ion) })
		b.decor.newIon = ""
		b.Form.Discard()
		b.reveal("ions", fmt.Sprintf("ion-%d", len(names)))
	})}
	return append(blocks, form.Field{ID: "new-ion", Label: "Another ion", Value: b.decor.newIon, Placeholder: "cl", Action: &add, Set: func(text string) error {
		if b.decor.newIon = strings.TrimSpace(text); slices.Contains(names, b.decor.newIon) {
			return errors.New("the model has that ion already")
		}
		return nil
	}})
}

func (b *Bench) removeIon(name string) {
	text := b.doc().Decor.Text
	for i, value := range slices.Backward(b.ownDecor().values) {
		property, _ := value.(cable.Property)
		if method, _ := value.(cable.ReversalMethod); property.Ion == name || method.Ion == name {
			text = parseDecor(text).remove(i)
		}
	}
	b.edit(func(d *model.Document) {
		d.Decor, d.Ions = model.Source{Text: text}, kept(d.Ions, func(ion *model.Ion) bool { return ion.Name != name })
	})
}

// reversalMethod returns the name of the mechanism that computes an ion's reversal potential, or "".
func (b *Bench) reversalMethod(ion string) string {
	_, method := lastDefault(b.ownDecor(), func(m cable.ReversalMethod) bool { return m.Ion == ion })
	if i := b.ionIndex(ion); i >= 0 {
		return cmp.Or(method.Mechanism.Name, b.doc().Ions[i].ReversalMethod)
	}
	return method.Mechanism.Name
}

func (b *Bench) ionIndex(name string) int {
	return slices.IndexFunc(b.doc().Ions, func(ion model.Ion) bool { return ion.Name == name })
}

func (b *Bench) ionForm(id, name string) (blocks []form.Block) {
	at := b.ionIndex(name)
	change := func(f func(*model.Ion)) { b.edit(func(d *model.Document) { d.Ions = replaced(d.Ions, at, f) }) }
	if at >= 0 && b.doc().Ions[at].Charge != nil {
		blocks = append(blocks, form.NumberField(id+"-charge", "Charge", "", float64(*b.doc().Ions[at].Charge), func(x float64) {
			change(func(ion *model.Ion) { ion.Charge = new(int(x)) })
		}, form.Whole))
	}
	for _, q := range quantities {
		if q.OfIon() {
			blocks = append(blocks, b.defaultField(id, q, name))
		}
	}
	options := []form.Option{{Label: "Held fixed"}}
	for _, info := range b.cell.catalogue.Mechanisms {
		if info.Kind == mech.Reversal && len(info.Ions) == 1 {
			options = append(options, form.Option{Value: info.Name + "/" + name, Label: "Computed by " + info.Name})
		} else if info.Kind == mech.Reversal {
			options = append(options, form.Option{Value: info.Name, Label: "Computed by " + info.Name})
		}
	}
	return append(blocks, form.ChoiceField(id+"-method", "During a run it is", b.reversalMethod(name), options, func(mechanism string) {
		i, _ := lastDefault(b.ownDecor(), func(m cable.ReversalMethod) bool { return m.Ion == name })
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
