package workbench

import (
	"path"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/ui/form"
	"cablescope/internal/worker/ops"
)

// A Saver hands the work to the user, as files and links.
type Saver struct {
	host    Host
	tasks   *Tasks
	work    *Work
	notices *Notices
	cell    *Cell
	stage   *Stage
	runs    *Runs
	shell   *Shell

	paper paper
}

func (s *Saver) saveItems() form.Buttons {
	ready, traced := s.cell.Morphology != nil, s.runs.Last != nil && len(s.runs.Last.Lines) > 0
	item := func(id, label string, possible bool, do func()) form.Button {
		return form.Button{ID: "save-" + id, Label: label, Do: Enabled(possible, do)}
	}
	items := form.Buttons{
		item("model", "Model document (JSON)", s.work.Doc() != nil, s.SaveModel),
		item("figure", "Figure for a paper…", ready, s.showPaper),
		item("page", "Offline page (HTML)", s.work.Doc() != nil, s.savePage),
		item("cell-svg", "This view as SVG", ready, func() { s.SaveFigure(s.host.Cell, "", "svg") }),
		item("cell-png", "This view as PNG", ready, func() { s.SaveFigure(s.host.Cell, "", "png") }),
		item("csv", "Traces as CSV", s.runs.Last != nil && s.runs.cancel == nil, s.saveTraces),
		item("plot-svg", "Traces as SVG", traced, func() { s.SaveFigure(s.host.Plot(TracePlot), "-traces", "svg") }),
		item("plot-png", "Traces as PNG", traced, func() { s.SaveFigure(s.host.Plot(TracePlot), "-traces", "png") }),
	}
	for _, format := range [][2]string{{"swc", "SWC"}, {"nml", "NeuroML"}, {"acc", "ACC"}} {
		items = append(items, item(format[0], "Morphology as "+format[1], ready, func() { s.SaveMorphology(format[0]) }))
	}
	return append(items, item("arbor", "Files and a script for Arbor", ready, func() {
		call(s.tasks, ops.Export, ops.ExportRequest{Document: s.work.Doc()}, s.deliver("-arbor.zip"))
	}))
}

// fileStem returns the title in a form that suits the name of a file.
func (s *Saver) fileStem() string {
	stem := strings.TrimSuffix(s.work.Title(), ".gz")
	if s.work.Doc().Title == "" || len(path.Ext(stem)) <= len(".json") {
		stem = strings.TrimSuffix(stem, path.Ext(stem))
	}
	words := strings.FieldsFunc(stem, func(r rune) bool { return r <= ' ' || strings.ContainsRune(`/\:*?"<>|,()`, r) })
	if stem = strings.Trim(strings.Join(words, "-"), "."); stem == "" {
		return "cell"
	}
	return strings.TrimSuffix(stem, ".model")
}

var mimeTypes = map[string]string{".json": "application/json", ".html": "text/html", ".svg": "image/svg+xml", ".png": "image/png", ".csv": "text/csv", ".zip": "application/zip"}

// Download saves a file whose name is the title's stem and then suffix, unless err is set.
func (s *Saver) Download(suffix string, data []byte, err error) {
	s.saveAs(s.fileStem()+suffix, data, err)
}

func (s *Saver) saveAs(name string, data []byte, err error) {
	if s.notices.Dismiss("save"); err == nil {
		mime, ok := mimeTypes[path.Ext(name)]
		if !ok {
			mime = "application/octet-stream"
		}
		err = s.host.Download(name, mime, data)
	}
	s.notices.Fail("save", err)
}

// SaveFigure saves what a figure shows, as "svg" or "png".
func (s *Saver) SaveFigure(f Figure, suffix, format string) {
	if format == "svg" {
		svg, err := f.SVG()
		s.Download(suffix+".svg", []byte(svg), err)
		return
	}
	f.PNG(func(data []byte, err error) { s.host.Post(func() { s.Download(suffix+".png", data, err) }) })
}

// SaveModel saves the document, with its files inside it.
func (s *Saver) SaveModel() {
	call(s.tasks, ops.InlineOp, s.work.Doc(), func(data []byte, err error) { s.Download(".model.json", data, err) })
}

func (s *Saver) saveTraces() {
	call(s.tasks, ops.CsvOp, s.runs.Last.Result, func(data []byte, err error) { s.Download("-traces.csv", data, err) })
}

// SaveMorphology saves the cell in the format with an extension. A repaired one does not take its original's name.
func (s *Saver) SaveMorphology(format string) {
	suffix := "." + format
	if len(s.work.Doc().Morphology.Repairs) > 0 {
		suffix = "-repaired" + suffix
	}
	call(s.tasks, ops.Convert, ops.ConvertRequest{Document: s.work.Doc(), Format: format}, s.deliver(suffix))
}

// deliver returns a function that saves a file, and says what its format could not hold.
func (s *Saver) deliver(suffix string) func(ops.Download, error) {
	return func(file ops.Download, err error) {
		if s.Download(suffix, file.Data, err); len(file.Diagnostics) > 0 {
			s.notices.Notify("save", diag.Warning, messages(file.Diagnostics))
		}
	}
}
