//go:build js && wasm

package embed

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"cablescope/core/figure"
	"cablescope/internal/base/numeral"
	"cablescope/internal/ui/embed"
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
  <div class="tracks">
    <div class="sliders"></div>
    <label class="time" hidden><span>Time (ms)</span><input type="range" step="any"><span class="value" aria-hidden="true"></span></label>
  </div>
  <p class="faults" role="alert" hidden></p>
  <p class="warnings" role="status" hidden></p>
  <p class="note" hidden></p>
  <div class="foot">
    <button type="button" class="run primary" hidden>Run</button>
    <button type="button" class="play" hidden>Play</button>
    <button type="button" class="reset" hidden>Reset</button>
    <span class="status" role="status"></span>
    <progress aria-label="Simulation" hidden></progress>
    <button type="button" class="open">Open in Cablescope</button>
  </div>
</div>`
	fieldMarkup  = `<span></span><input autocomplete="off" autocapitalize="off" spellcheck="false"><small role="status"></small>`
	sliderMarkup = `<span></span><input type="range"><span class="value" aria-hidden="true"></span>`
)

var fieldLabels = map[string]string{embed.FieldRegion: "Region", embed.FieldLocset: "Locset", embed.FieldPolicy: "CV policy"}

// A view is the figure's elements, and what the costly ones show now.
type view struct {
	root   dom.Value
	figure *embed.Figure
	cell   *viewer.Cell
	plot   *viewer.Plot

	options *figure.Options
	frame   int
	plotted plotted
	sliders []embed.Slider
}

type plotted struct {
	result   *embed.Result
	duration float64
}

func newView(f *embed.Figure, openWorkbench func()) *view {
	v := &view{root: dom.Query("#app").Set("className", "embed").Set("innerHTML", markup), figure: f}
	v.cell = viewer.NewCell(viewer.CellConfig{Embedded: true, OnSelect: f.Select, OnError: f.Fail})
	v.cell.Mount(v.part(".cell").Safe())
	v.cell.ReadOutBefore(v.part(".status").Safe())
	v.plot = viewer.NewPlot(viewer.PlotConfig{Embedded: true, OnSeek: f.Seek})
	v.plot.Mount(v.part(".plot").Safe())
	for _, name := range embed.Fields {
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
	v.part(".play").On("click", func(dom.Value) { f.Play() })
	v.part(".reset").On("click", func(dom.Value) { f.Reset() })
	v.part(".time").On("input", func(event dom.Value) { f.Seek(event.Get("target").Get("valueAsNumber").Float()) })
	v.part(".open").Set("hidden", dom.Loader().Get("site").String() == "").On("click", func(dom.Value) { openWorkbench() })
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

func (v *view) show(s *embed.State) {
	update(dom.Document().Get("documentElement").Get("dataset"), "theme", s.Theme)
	v.root.Get("style").Call("setProperty", "--height", strconv.Itoa(s.Height)+"px")
	v.root.Call("toggleAttribute", "data-busy", s.Busy)
	failed := s.Morphology == nil && !s.Busy
	v.part(".cell").Set("hidden", failed)
	v.part(".foot").Set("hidden", failed)
	if s.Options != v.options && !s.Preparing {
		v.options, v.frame = s.Options, -1
		drawing := s.Drawing()
		v.root.Get("style").Call("setProperty", "--views", len(drawing.Views))
		v.cell.Show(s.Morphology, drawing)
	}
	for name, field := range s.Fields {
		input, remark := rowParts(v.part("#"+name).Set("hidden", !field.Shown || failed))
		update(input, "value", field.Text).Call("setAttribute", "aria-invalid", field.Fault != "")
		say(remark, field.Fault)
	}
	v.showSliders(s.Sliders)
	v.showRun(s)
	v.showFilm(s)
	v.part(".reset").Set("hidden", len(s.Sliders) == 0 && !s.Changed).Set("disabled", !s.Changed)
	say(v.part(".faults"), s.Faults.Error())
	say(v.part(".warnings"), s.Warnings())
	say(v.part(".note"), s.Note)
	update(v.part(".status"), "textContent", status(s))
	v.part(".open").Set("disabled", s.Morphology == nil)
}

func (v *view) showSliders(sliders []embed.Slider) {
	box := v.part(".sliders")
	same := func(a, b embed.Slider) bool {
		a.Value = b.Value
		return a == b
	}
	shown, fresh := v.sliders, !slices.EqualFunc(sliders, v.sliders, same)
	if fresh {
		box.Call("replaceChildren")
		for i, s := range sliders {
			input, _ := rowParts(addRow(box, sliderMarkup, s.Title()))
			input.Set("name", i).Set("min", s.Position(s.Min)).Set("max", s.Position(s.Max)).Set("step", s.Step())
		}
	}
	v.sliders = slices.Clone(sliders)
	for i, s := range sliders {
		input, remark := rowParts(box.Get("children").Index(i))
		reading := numeral.Plain(s.Value)
		input.Call("setAttribute", "aria-valuetext", reading+" "+s.Unit)
		if fresh || s.Value != shown[i].Value && s.Value == s.Initial { // at other times the reader has put the thumb there
			input.Set("value", s.Position(s.Value))
		}
		say(remark, reading)
	}
}

func (v *view) showRun(s *embed.State) {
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

func (v *view) showFilm(s *embed.State) {
	update(v.part(".play"), "textContent", map[bool]string{false: "Play", true: "Pause"}[s.Playing]).Set("hidden", !s.Runnable)
	input, remark := rowParts(v.part(".time").Set("hidden", s.Film == nil))
	if s.Film == nil {
		v.plot.SetCursor(math.NaN())
		return
	}
	if v.frame != s.Frame {
		v.frame = s.Frame
		times := s.Film.Times
		reading := numeral.Plain(numeral.Round(times[s.Frame], 4))
		input.Set("max", times[len(times)-1]).Set("value", times[s.Frame]).Call("setAttribute", "aria-valuetext", reading+" ms")
		say(remark, reading)
		v.cell.SetValues(s.Film.Frames[s.Frame])
		v.plot.SetCursor(times[s.Frame])
	}
}

func status(s *embed.State) string {
	switch {
	case s.Morphology == nil:
		return "Loading…"
	case s.Running:
		return "Running…"
	case s.Result != nil:
		count := numeral.Count(s.Result.Spikes, "spike", "spikes")
		if s.Result.Crossed {
			count = numeral.Count(s.Result.Spikes, "crossing", "crossings") + " of −10 mV"
		}
		return fmt.Sprintf("%s in %s ms, %s", count,
			numeral.Plain(numeral.Round(s.Result.Reached, 6)), numeral.Count(s.Result.CVCount, "CV", "CVs"))
	}
	summary := numeral.Count(s.Morphology.NumSegments(), "segment", "segments") + ", " + numeral.Count(s.Morphology.NumBranches(), "branch", "branches")
	if cvs := s.Options.CVs; cvs != nil && s.Fields[embed.FieldPolicy].Shown {
		summary += ", " + numeral.Count(cvs.Len(), "CV", "CVs")
	}
	return summary
}
