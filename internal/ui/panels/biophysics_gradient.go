package panels

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/label"
	"cablescope/internal/base/numeral"
	"cablescope/internal/draw"
	"cablescope/internal/model/complete"
	"cablescope/internal/model/recipe"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// A varying is a painted value that a gradient may multiply.
type varying struct {
	field  *form.Field // of the value
	value  float64
	scale  label.Scale
	extent ops.Extent // of the region that it is painted on
	set    func(scale label.Scale)
}

// reach returns the greatest x that a gradient meets in the region.
func (v varying) reach(byDiameter bool) float64 {
	if byDiameter {
		return cmp.Or(v.extent.Widest, 1)
	}
	return cmp.Or(v.extent.Farthest, 100)
}

// fresh returns a gradient that can be seen on this region.
func (v varying) fresh(profile recipe.Profile, byDiameter bool, factor float64) recipe.Gradient {
	g := recipe.Gradient{Profile: profile, ByDiameter: byDiameter, Factor: factor, At: numeral.Round(v.reach(byDiameter), 2)}
	if profile == recipe.Sigmoid || profile == recipe.Step {
		g.At = numeral.Round(g.At/2, 2)
	}
	if profile == recipe.Exponential && factor <= 0 {
		g.Factor = 0.1
	}
	g.Width = numeral.Round(g.At/5, 1)
	return g
}

// gradientForm gives a value's field a button that makes it vary over the cell,
// and returns the form of its gradient, if it has one.
func (b *decorPanel) gradientForm(v varying) []form.Block {
	id := v.field.ID
	save := func(g recipe.Gradient) {
		scale, err := g.Scale()
		if b.Notices.Fail("edit", err); err == nil {
			v.set(scale)
		}
	}
	v.field.Action = &form.Button{
		ID: id + "-vary", Label: "Vary " + v.field.Label + " over the cell", Icon: "ramp", IconOnly: true, Toggle: true, Pressed: !v.scale.IsZero(),
		Do: func() {
			if b.Form.Discard(); v.scale.IsZero() {
				save(v.fresh(recipe.Linear, false, 3))
			} else {
				v.set(label.Scale{})
			}
		},
	}
	if v.scale.IsZero() {
		return nil
	}
	g, known := recipe.ReadGradient(v.scale)
	options := []form.Option{{Value: "constant", Label: "Constant"}}
	for _, p := range recipe.Profiles {
		options = append(options, form.Option{Value: string(p), Label: strings.ToUpper(string(p[:1])) + string(p[1:])})
	}
	if !known {
		options = append(options, form.Option{Label: "As the expression says"})
	}
	profile := form.ChoiceField(id+"-profile", "Gradient", string(g.Profile), options, func(chosen string) {
		if b.Form.Discard(); chosen == "constant" {
			v.set(label.Scale{})
		} else if chosen != "" {
			save(v.fresh(recipe.Profile(chosen), g.ByDiameter, cmp.Or(g.Factor, 3)))
		}
	})
	expression := form.Field{ID: id + "-scale", Label: v.field.Label + " is multiplied by", Value: v.scale.String(), Grammar: complete.Scale}
	written := b.withExpression(&profile, expressionField(b.kit, expression, label.ParseScale, v.set), !known)
	if !known {
		return append([]form.Block{profile}, written...)
	}
	number := func(key, name, unit string, at *float64, limit form.Limit) form.Field {
		return form.NumberField(id+"-"+key, name, unit, *at, func(x float64) { *at = x; save(g) }, limit)
	}
	along := []form.Option{{Label: "Distance from the root"}, {Value: "diameter", Label: "Diameter"}}
	factorLimit, where := form.Limit(form.NonNegative), map[recipe.Profile]string{recipe.Sigmoid: "Halfway at", recipe.Step: "Beyond"}[g.Profile]
	if g.Profile == recipe.Exponential {
		factorLimit = form.Positive
	}
	blocks := []form.Block{
		profile,
		form.ChoiceField(id+"-along", "With", map[bool]string{true: "diameter"}[g.ByDiameter], along, func(chosen string) {
			b.Form.Discard()
			save(v.fresh(g.Profile, chosen != "", g.Factor))
		}),
		number("factor", "Reaches", "times", &g.Factor, factorLimit),
		number("at", cmp.Or(where, "At"), "µm", &g.At, form.Positive),
	}
	if g.Profile == recipe.Sigmoid {
		blocks = append(blocks, number("width", "Width", "µm", &g.Width, form.Positive))
	}
	if g.Value(v.reach(g.ByDiameter)) < 0 {
		blocks = append(blocks, form.Note{Severity: diag.Warning, Text: fmt.Sprintf("It changes sign beyond %s µm, inside the region.", numeral.Measure(g.At/(1-g.Factor)))})
	}
	return slices.Concat(blocks, []form.Block{b.gradientPlot(v, g)}, written)
}

// A plotted is all that a gradient's plot depends on.
type plotted struct {
	gradient     recipe.Gradient
	value, reach float64
	name, unit   string
}

// gradientPlot returns the host of a small plot of the value, which it redraws if need be.
// Only one card is open, so its nth gradient can always have the nth plot.
func (b *decorPanel) gradientPlot(v varying, g recipe.Gradient) form.Host {
	n := b.gradients
	if b.gradients++; n == len(b.plotted) {
		b.plotted = append(b.plotted, plotted{})
	}
	host := form.Host{ID: fmt.Sprint("gradient-plot-", n), Class: "small"}
	if now := (plotted{g, v.value, v.reach(g.ByDiameter), v.field.Label, v.field.Unit}); now != b.plotted[n] {
		along := map[bool]string{false: "Distance", true: "Diameter"}[g.ByDiameter]
		b.Host.Plot(host.ID).Show(draw.Curve(along, now.reach, now.name, now.unit, func(x float64) float64 { return now.value * g.Value(x) }))
		b.plotted[n] = now
	}
	return host
}
