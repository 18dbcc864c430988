//go:build js && wasm

package embed

import (
	"fmt"
	"slices"
	"strconv"

	"cablescope/core/cable"
	"cablescope/core/figure"
	"cablescope/internal/embedded"
	"cablescope/internal/workbench/form"
	"cablescope/wasm/dom"
	"cablescope/wasm/viewer"
)

// Its styles are in web/css/embed.css.
const (
	markup = `
<div class="cell"></div>
<div class="plot" hidden></div>
<div class="controls">
  <div class="fields"></div>
  <div class="sliders"></div>
  <p class="faults" role="alert" hidden></p>
  <p class="note" hidden></p>
  <div class="foot">
    <button type="button" class="run primary" hidden>Run</button>
    <span class="status" role="status"></span>
    <progress aria-label="Simulation" hidden></progress>
    <button type="button" class="open">Open in Cablescope</button>
  </div>
</div>`
	fieldMarkup  = `<span></span><input autocomplete="off" autocapitalize="off" spellcheck="false"><small role="status"></small>`
	sliderMarkup = `<span></span><input type="range"><span class="value" aria-hidden="true"></span>`
)

var fieldLabels = map[string]string{embedded.FieldRegion: "Region", embedded.FieldLocset: "Locset", embedded.FieldPolicy: "CV policy"}

// A view is the figure's elements, and what the costly ones show now.
type view struct {
	root   dom.Value
	figure *embedded.Figure
	cell   *viewer.Cell
	plot   *viewer.Plot

	options *figure.Options
	plotted plotted
	sliders []embedded.Slider
}

type plotted struct {
	result   *cable.Result
	duration float64
}

func newView(f *embedded.Figure, openWorkbench func()) *view {
	v := &view{root: dom.Query("#app").Set("className", "embed").Set("innerHTML", markup), figure: f}
	v.cell = viewer.NewCell(viewer.CellConfig{Embedded: true, OnSelect: f.Select, OnError: f.Fail})
	v.cell.Mount(v.part(".cell").Safe())
	v.plot = viewer.NewPlot(viewer.PlotConfig{Embedded: true})
	v.plot.Mount(v.part(".plot").Safe())
	for _, name := range embedded.Fields {
		addRow(v.part(".fields"), fieldMarkup, fieldLabels[name]).Set("id", name)
	}
	// These listen for their children, so that rows can come and go.
	v.part(".fields").On("input", func(event dom.Value) {
		input := event.Get("target")
		f.Edit(input.Get("parentNode").Get("id").String(), input.Get("value").String())
	})
	v.part(".sliders").On("input", func(event dom.Value) {
		input := event.Get("target")
		i, _ := strconv.Atoi(input.Get("name").String())
		f.Slide(i, input.Get("valueAsNumber").Float())
	})
	v.part(".run").On("click", func(dom.Value) { f.Run() })
	v.part(".open").On("click", func(dom.Value) { openWorkbench() })
	return v
}

func (v *view) part(selector string) dom.Value { return v.root.Call("querySelector", selector) }

// addRow adds a label of three parts: its text, an input, and a remark.
func addRow(parent dom.Value, markup, label string) dom.Value {
	row := dom.Document().Call("createElement", "label").Set("innerHTML", markup)
	row.Get("firstChild").Set("textContent", label)
	parent.Call("append", row)
	return row
}

func rowParts(row dom.Value) (input, remark dom.Value) {
	return row.Get("children").Index(1), row.Get("lastChild")
}

// update assigns a text property only if it differs, so that carets stay and
// screen readers do not repeat themselves.
func update(element dom.Value, property, text string) dom.Value {
	if element.Get(property).String() != text {
		element.Set(property, text)
	}
	return element
}

// say shows a text in an element, and hides the element if there is none.
func say(element dom.Value, text string) {
	update(element, "textContent", text).Set("hidden", text == "")
}

func (v *view) show(s *embedded.State) {
	update(dom.Document().Get("documentElement").Get("dataset"), "theme", s.Theme)
	v.root.Get("style").Call("setProperty", "--height", strconv.Itoa(s.Height)+"px")
	v.root.Call("toggleAttribute", "data-busy", s.Busy)
	failed := s.Morphology == nil && !s.Busy
	v.part(".cell").Set("hidden", failed)
	v.part(".foot").Set("hidden", failed)
	if s.Options != v.options && !s.Preparing {
		v.options = s.Options
		v.cell.Show(s.Morphology, s.Drawing())
	}
	for name, field := range s.Fields {
		input, remark := rowParts(v.part("#"+name).Set("hidden", !field.Shown || failed))
		update(input, "value", field.Text).Call("setAttribute", "aria-invalid", field.Fault != "")
		say(remark, field.Fault)
	}
	v.showSliders(s.Sliders)
	v.showRun(s)
	say(v.part(".faults"), s.Faults.Error())
	say(v.part(".note"), s.Note)
	update(v.part(".status"), "textContent", status(s))
	v.part(".open").Set("disabled", s.Morphology == nil)
}

func (v *view) showSliders(sliders []embedded.Slider) {
	box := v.part(".sliders")
	same := func(a, b embedded.Slider) bool { return a.Path == b.Path && a.Min == b.Min && a.Max == b.Max }
	if !slices.EqualFunc(sliders, v.sliders, same) {
		box.Call("replaceChildren")
		for i, s := range sliders {
			input, _ := rowParts(addRow(box, sliderMarkup, s.Label))
			input.Set("name", i).Set("min", s.Min).Set("max", s.Max).Set("step", s.Step())
		}
	}
	v.sliders = slices.Clone(sliders)
	for i, s := range sliders {
		input, remark := rowParts(box.Get("children").Index(i))
		reading := form.Plain(s.Value) + " " + s.Unit
		input.Set("value", s.Value).Call("setAttribute", "aria-valuetext", reading)
		say(remark, reading)
	}
}

func (v *view) showRun(s *embedded.State) {
	label := map[bool]string{false: "Run", true: "Cancel"}[s.Running]
	update(v.part(".run"), "textContent", label).Set("hidden", !s.Runnable)
	progress := v.part("progress").Set("hidden", !s.Running).Set("value", 0)
	if s.Result != nil {
		progress.Set("value", s.Result.Reached/s.Duration)
	}
	if now := (plotted{s.Result, s.Duration}); now != v.plotted {
		v.plotted = now
		plots := s.Plots()
		v.part(".plot").Set("hidden", !s.Runnable || len(plots) == 0).Get("style").Call("setProperty", "--plots", len(plots))
		v.plot.Show(plots...)
	}
}

func status(s *embedded.State) string {
	switch {
	case s.Morphology == nil:
		return "Loading…"
	case s.Running:
		return "Running…"
	case s.Result != nil:
		return fmt.Sprintf("%s in %s ms, %s", form.Count(len(s.Result.Spikes), "spike", "spikes"),
			form.Plain(form.Round(s.Result.Reached, 6)), form.Count(s.Result.CVCount, "CV", "CVs"))
	}
	summary := form.Count(s.Morphology.NumSegments(), "segment", "segments") + ", " + form.Count(s.Morphology.NumBranches(), "branch", "branches")
	if cvs := s.Options.CVs; cvs != nil && s.Fields[embedded.FieldPolicy].Shown {
		summary += ", " + form.Count(cvs.Len(), "CV", "CVs")
	}
	return summary
}
