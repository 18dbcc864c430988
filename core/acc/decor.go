package acc

import (
	"slices"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/sexpr"
)

var quantities = []string{
	string(cable.MembranePotential), string(cable.Temperature), string(cable.AxialResistivity), string(cable.MembraneCapacitance),
	string(cable.IonInternalConcentration), string(cable.IonExternalConcentration), string(cable.IonReversalPotential),
}

// The forms that each kind of decor item takes.
var forms = map[string][]string{
	"default": append([]string{"ion-reversal-potential-method", "cv-policy"}, quantities...),
	"paint":   append([]string{"density", "scaled-mechanism"}, quantities...),
	"place":   {"synapse", "junction", "current-clamp", "threshold-detector"},
}

// The most items of a decor. One item can cover any number of locations or cables.
const maxPlacements, maxOtherItems = 20_000, 60_000

// checkCounts refuses a text with more items than a decor may have. It comes before the
// parsing, which for such a text would take seconds in a browser.
func checkCounts(text string) error {
	if len(text) < maxPlacements*len("(place") {
		return nil
	}
	placements, others := 0, 0
	for n := range sexpr.Heads(text) {
		switch n.Source {
		case "place":
			placements++
		case "paint", "default":
			others++
		}
		if placements > maxPlacements {
			return n.Errorf("limit", "a decor may have at most %d (place …) forms; one of them can place many items, on a locset such as (sum …) or (uniform …)", maxPlacements)
		} else if others > maxOtherItems {
			return n.Errorf("limit", "a decor may have at most %d (paint …) and (default …) forms; one of them can cover many regions, with (join …)", maxOtherItems)
		}
	}
	return nil
}

// decor reads every item, so that one pass reports the faults of them all.
func (r *reader) decor(n sexpr.Node) error {
	const mostFaults = 20
	if r.Decor == nil {
		r.Decor = new(cable.Decor)
	}
	var faults diag.List
	for _, item := range n.Args() {
		var err error
		switch item.Head() {
		case "default":
			err = r.setDefault(item)
		case "paint":
			err = r.paint(item)
		case "place":
			err = r.place(item)
		default:
			err = unexpected(item, "default", "paint", "place")
		}
		if faults = append(faults, diag.From(err)...); len(faults) >= mostFaults {
			break
		}
	}
	if faults != nil {
		return faults
	}
	return nil
}

// misplaced explains why n cannot follow the verb.
func misplaced(n sexpr.Node, verb string) error {
	switch n.Head() {
	case "ion-diffusivity", "voltage-process":
		return n.Errorf("acc-unsupported", "Cablescope does not simulate %s", n.Head())
	case "mechanism":
		if verb == "place" {
			return usage(n, "(synapse (mechanism …)) or (junction (mechanism …))")
		}
		return usage(n, "(paint REGION (density (mechanism …)))")
	}
	for _, other := range []string{"paint", "place", "default"} {
		if slices.Contains(forms[other], n.Head()) {
			return n.Errorf("acc-form", "%s goes in (%s …), not in (%s …)", n.Head(), other, verb)
		}
	}
	return unexpected(n, forms[verb]...)
}

func (r *reader) setDefault(n sexpr.Node) error {
	if len(n.Args()) != 1 {
		return usage(n, "(default PROPERTY)")
	}
	var item cable.Default
	var err error
	switch x := n.Args()[0]; {
	case slices.Contains(quantities, x.Head()):
		item, err = r.property(x)
	case x.Head() == "cv-policy": // where the old version kept it
		return r.policy(x)
	case x.Head() == "ion-reversal-potential-method":
		if !shaped(x.Args(), sexpr.String, sexpr.List) {
			return usage(x, `(ion-reversal-potential-method "ION" (mechanism …))`)
		}
		method := cable.ReversalMethod{Ion: x.Args()[0].Text()}
		method.Mechanism, err = r.mechanism(x.Args()[1])
		item = method
	default:
		return misplaced(x, "default")
	}
	r.Decor.SetDefault(item)
	return err
}

func (r *reader) paint(n sexpr.Node) error {
	if len(n.Args()) != 2 {
		return usage(n, "(paint REGION ITEM)")
	}
	region, err := within(r, n.Args()[0], label.ParseRegion)
	if err != nil {
		return err
	}
	p := cable.Painting{Region: region, At: r.at(n)}
	switch x := n.Args()[1]; {
	case slices.Contains(quantities, x.Head()):
		p.Item, err = r.property(x)
	case x.Head() == "density":
		var density cable.Density
		density.Mechanism, err = r.wrapped(x)
		p.Item = density
	case x.Head() == "scaled-mechanism":
		p.Item, err = r.scaled(x)
	default:
		return misplaced(x, "paint")
	}
	r.Decor.Paintings = append(r.Decor.Paintings, p)
	return err
}

func (r *reader) place(n sexpr.Node) error {
	args := n.Args()
	if len(args) != 3 || args[2].Kind != sexpr.String {
		return usage(n, `(place LOCSET ITEM "LABEL")`)
	}
	locset, err := within(r, args[0], label.ParseLocset)
	if err != nil {
		return err
	}
	p := cable.Placement{Locset: locset, Label: args[2].Text(), At: r.at(n)}
	var m cable.Mechanism
	switch x := args[1]; x.Head() {
	case "synapse":
		m, err = r.wrapped(x)
		p.Item = cable.Synapse{Mechanism: m}
	case "junction":
		m, err = r.wrapped(x)
		p.Item = cable.Junction{Mechanism: m}
	case "current-clamp":
		p.Item, err = clamp(x)
	case "threshold-detector":
		if !shaped(x.Args(), sexpr.Number) {
			return usage(x, "(threshold-detector mV)")
		}
		p.Item = cable.Detector{Threshold: x.Args()[0].Value}
	default:
		return misplaced(x, "place")
	}
	r.Decor.Placements = append(r.Decor.Placements, p)
	return err
}

func (r *reader) property(n sexpr.Node) (p cable.Property, err error) {
	p = cable.Property{Quantity: cable.Quantity(n.Head()), At: r.at(n)}
	args, ion := n.Args(), ""
	if p.Quantity.OfIon() {
		if ion = `"ION" `; len(args) > 0 && args[0].Kind == sexpr.String {
			p.Ion, args = args[0].Text(), args[1:]
		}
	}
	if len(args) == 0 || len(args) > 2 || args[0].Kind != sexpr.Number || ion != "" && p.Ion == "" {
		return p, usage(n, "("+n.Head()+" "+ion+"VALUE [SCALE]), with the value in "+p.Quantity.Unit())
	}
	p.Value = args[0].Value
	if len(args) == 2 && !isOne(args[1]) {
		p.Scale, err = within(r, args[1], label.ParseScale)
	}
	return p, err
}

// isOne recognises the scale that changes nothing.
func isOne(n sexpr.Node) bool {
	return n.Head() == "scalar" && shaped(n.Args(), sexpr.Number) && n.Args()[0].Value == 1
}

// wrapped reads the mechanism in (density …), (synapse …) or (junction …).
func (r *reader) wrapped(n sexpr.Node) (cable.Mechanism, error) {
	if !shaped(n.Args(), sexpr.List) {
		return cable.Mechanism{}, usage(n, "("+n.Head()+` (mechanism "NAME" …))`)
	}
	return r.mechanism(n.Args()[0])
}

func (r *reader) mechanism(n sexpr.Node) (m cable.Mechanism, err error) {
	args := n.Args()
	if n.Head() != "mechanism" || len(args) == 0 || args[0].Kind != sexpr.String {
		return m, usage(n, `(mechanism "NAME" ("PARAMETER" VALUE) …)`)
	}
	m = cable.Mechanism{Name: strings.Clone(args[0].Text()), At: r.at(n)}
	for _, pair := range args[1:] {
		if !shaped(pair.Items, sexpr.String, sexpr.Number) {
			return m, usage(pair, `("PARAMETER" VALUE)`)
		}
		m.Parameters = append(m.Parameters, cable.Parameter{Name: pair.Items[0].Text(), Value: pair.Items[1].Value})
	}
	return m, nil
}

func (r *reader) scaled(n sexpr.Node) (d cable.Density, err error) {
	args := n.Args()
	if len(args) == 0 || args[0].Head() != "density" {
		return d, usage(n, `(scaled-mechanism (density …) ("PARAMETER" SCALE) …)`)
	}
	if d.Mechanism, err = r.wrapped(args[0]); err != nil {
		return d, err
	}
	for _, pair := range args[1:] {
		if len(pair.Items) != 2 || pair.Items[0].Kind != sexpr.String {
			return d, usage(pair, `("PARAMETER" SCALE)`)
		}
		scale, err := within(r, pair.Items[1], label.ParseScale)
		if err != nil {
			return d, err
		}
		d.Scales = append(d.Scales, cable.ParameterScale{Name: pair.Items[0].Text(), Scale: scale})
	}
	return d, nil
}

func clamp(n sexpr.Node) (c cable.Clamp, err error) {
	args := n.Args()
	if !shaped(args, sexpr.List, sexpr.Number, sexpr.Number) && !shaped(args, sexpr.List) {
		return c, usage(n, "(current-clamp ENVELOPE FREQUENCY PHASE)")
	}
	switch envelope, points := args[0], args[0].Args(); envelope.Head() {
	case "envelope-pulse":
		if !shaped(points, sexpr.Number, sexpr.Number, sexpr.Number) {
			return c, usage(envelope, "(envelope-pulse DELAY DURATION AMPLITUDE)")
		}
		if points[1].Value < 0 {
			return c, points[1].Errorf("acc-form", "a pulse cannot last %s ms", points[1].Brief())
		}
		c = cable.Pulse(points[0].Value, points[1].Value, points[2].Value)
	case "envelope":
		for _, point := range points {
			if !shaped(point.Items, sexpr.Number, sexpr.Number) {
				return c, usage(point, "(TIME AMPLITUDE)")
			}
			c.Envelope = append(c.Envelope, cable.EnvelopePoint{Time: point.Items[0].Value, Amplitude: point.Items[1].Value})
		}
	default:
		return c, unexpected(envelope, "envelope", "envelope-pulse")
	}
	if len(args) == 3 {
		c.Frequency, c.Phase = args[1].Value, args[2].Value
	}
	return c, nil
}
