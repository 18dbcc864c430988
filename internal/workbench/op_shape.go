package workbench

import (
	"context"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/inspect"
	"cablescope/internal/model"
	"cablescope/internal/scene"
	"cablescope/internal/service"
	"cablescope/internal/text"
	"cablescope/internal/workbench/form"
	"cablescope/web/gallery"
)

// onCell declares an operation on the cell of a request's document.
func onCell[Req interface{ document() *model.Document }, Res any](name string, do func(*service.Session, *model.Cell, Req) (Res, error)) service.Op[Req, Res, struct{}] {
	return service.Define("workbench."+name, func(_ context.Context, s *service.Session, req Req) (res Res, err error) {
		cell, err := service.State[model.Session](s).Cell(req.document(), s)
		if err != nil {
			return res, err
		}
		return do(s, cell, req)
	})
}

// A shape is what the page needs before it can draw a cell.
type shape struct {
	Encoded      []byte // by package scene
	Name, Format string
	ID           string
	IDs          []string
	Length, Area float64
	Site         string       // where a clamp or probe goes by default
	Labels       []namedLabel // of the file
	Findings     []inspect.Finding
}

var shapeOp = onCell("shape", func(_ *service.Session, cell *model.Cell, _ docRequest) (shape, error) {
	m := cell.Morphology
	s := shape{Encoded: scene.EncodeMorphology(m), Name: cell.Name, Format: cell.Format, ID: cell.ID, IDs: cell.IDs, Site: site(cell.Scope), Labels: listedLabels(cell)}
	for b := range m.NumBranches() {
		s.Length, s.Area = s.Length+m.BranchLength(b), s.Area+m.BranchArea(b)
	}
	for _, d := range cell.Diagnostics {
		s.Findings = append(s.Findings, locate(cell, d))
	}
	return s, nil
})

func listedLabels(cell *model.Cell) (labels []namedLabel) {
	for _, name := range cell.Listed {
		if r, ok := cell.Labels.Region(name); ok {
			labels = append(labels, namedLabel{name, form.Region, r.String()})
		} else if l, ok := cell.Labels.Locset(name); ok {
			labels = append(labels, namedLabel{name, form.Locset, l.String()})
		} else if s, ok := cell.Labels.Scale(name); ok {
			labels = append(labels, namedLabel{name, form.Scale, s.String()})
		}
	}
	return labels
}

// locate finds the segment that a diagnostic's line made. Some samples make
// none, such as the first of a neurite; for those it is one from just after.
func locate(cell *model.Cell, d diag.Diagnostic) inspect.Finding {
	f, nearest := inspect.Finding{Diagnostic: d, Segment: morph.None}, 3
	for id, line := range cell.Lines {
		if gap := int(line) - d.Line; d.Line > 0 && gap >= 0 && gap < nearest && d.File == cell.Name {
			f.Segment, nearest = id, gap
		}
	}
	if f.Segment != morph.None {
		f.Location = new(cell.Morphology.SegmentCable(f.Segment).Mid())
	}
	return f
}

// A survey is the measurements of a cell.
type survey struct {
	Total    inspect.Summary
	Tags     []inspect.TagSummary
	Health   []inspect.Check
	Metadata []string
}

// The page shows no more of a file than this.
const maxComments, maxLineLength = 300, 400

func clip(line string) string {
	if len(line) > maxLineLength {
		return strings.ToValidUTF8(line[:maxLineLength], "") + "…"
	}
	return line
}

var surveyOp = onCell("survey", func(_ *service.Session, cell *model.Cell, _ docRequest) (s survey, _ error) {
	s.Total, s.Tags = inspect.Summarise(cell.Morphology)
	s.Health = inspect.Health(&cell.Cell)
	for _, line := range cell.Metadata[:min(len(cell.Metadata), maxComments)] {
		s.Metadata = append(s.Metadata, clip(line))
	}
	if more := len(cell.Metadata) - maxComments; more > 0 {
		s.Metadata = append(s.Metadata, "… and "+form.Count(more, "more line", "more lines"))
	}
	return s, nil
})

var interpretationsOp = onCell("interpretations", func(_ *service.Session, cell *model.Cell, _ docRequest) ([]inspect.Interpretation, error) {
	return inspect.Interpretations(&cell.Cell), nil
})

type shollRequest struct {
	Of   docRequest
	Step float64
}

func (r shollRequest) document() *model.Document { return r.Of.Doc }

var shollOp = onCell("sholl", func(_ *service.Session, cell *model.Cell, req shollRequest) (figure.Plot, error) {
	return figure.Sholl(cell.Morphology, req.Step), nil
})

type excerptRequest struct {
	Of docRequest
	At diag.Pos
}

// excerptOp gives the lines about a position.
var excerptOp = service.Define("workbench.excerpt", func(_ context.Context, s *service.Session, req excerptRequest) (form.Listing, error) {
	const context = 3
	listing := form.Listing{First: max(1, req.At.Line-context), Marked: req.At.Line}
	data, err := req.Of.Doc.Relative(s).ReadFile(req.At.File)
	if err != nil || req.At.Line == 0 {
		return listing, err
	}
	source, err := text.Decode(req.At.File, data)
	number := 0
	for line := range strings.Lines(source) {
		if number++; number > req.At.Line+context {
			break
		} else if number >= listing.First {
			listing.Lines = append(listing.Lines, clip(strings.TrimRight(line, "\n")))
		}
	}
	return listing, err
})

// picturesOp draws a small picture of each entry of the gallery.
var picturesOp = service.Define("workbench.pictures", func(context.Context, *service.Session, bool) (map[string]string, error) {
	const width, height = 150, 96
	pictures := map[string]string{}
	for _, e := range gallery.Entries() {
		m, err := gallery.Morphology(e.Name)
		if err != nil {
			return nil, err
		}
		drawing, err := figure.NewScene(m, figure.Segments, figure.Options{HideIDs: true})
		if err != nil {
			return nil, err
		}
		// The camera leaves margins for a key, which a picture this small does without.
		camera := drawing.Fit(4*width, 4*height)
		camera.Width, camera.Height, camera.Scale = width, height, camera.Scale/4
		pictures[e.Name] = `<svg viewBox="0 0 150 96">` + drawing.Draw(camera) + `</svg>`
	}
	return pictures, nil
})
