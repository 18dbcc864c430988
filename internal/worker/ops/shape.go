package ops

import (
	"context"
	"maps"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/analysis/measure"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/text"
	"cablescope/internal/draw"
	"cablescope/internal/format"
	"cablescope/internal/format/gallery"
	"cablescope/internal/model"
	"cablescope/internal/model/edit"
	"cablescope/internal/model/starter"
	"cablescope/internal/worker/scene"
	"cablescope/internal/worker/service"
)

// A Shape is what the page needs before it can draw a cell.
type Shape struct {
	Encoded      []byte // by package scene
	Name, Format string
	ID           string
	IDs          []string
	Modes        []string     // the ways to read its file, if there are several
	Length, Area float64      // of the neurites; of all the membrane
	Site         string       // where a clamp or probe goes by default
	Labels       []edit.Label // of the file
	Tags         []int        // that its segments have, sorted
	Findings     []inspect.Finding
	Repaired     []string // what each repair did
}

var ShapeOp = onCell("shape", func(_ *service.Session, cell *model.Cell, _ DocRequest) (Shape, error) {
	m := cell.Morphology
	s := Shape{Encoded: scene.EncodeMorphology(m), Name: cell.Name, Format: cell.Format, ID: cell.ID, IDs: cell.IDs, Site: starter.Site(cell.Scope), Labels: listedLabels(cell)}
	s.Modes, _ = cell.Modes()
	s.Repaired = cell.Repaired
	tags := map[int]bool{}
	for id := range m.NumSegments() {
		segment := m.Segment(id)
		tags[segment.Tag] = true
		if s.Area += segment.Area(); format.TagName(segment.Tag) != "soma" {
			s.Length += segment.Length()
		}
	}
	s.Tags = slices.Sorted(maps.Keys(tags))
	for _, d := range cell.Diagnostics {
		s.Findings = append(s.Findings, locate(cell, d))
	}
	return s, nil
})

func listedLabels(cell *model.Cell) (labels []edit.Label) {
	for _, name := range cell.Listed {
		if r, ok := cell.Labels.Region(name); ok {
			labels = append(labels, edit.Label{Name: name, Kind: edit.Region, Text: r.String()})
		} else if l, ok := cell.Labels.Locset(name); ok {
			labels = append(labels, edit.Label{Name: name, Kind: edit.Locset, Text: l.String()})
		} else if s, ok := cell.Labels.Scale(name); ok {
			labels = append(labels, edit.Label{Name: name, Kind: edit.Scale, Text: s.String()})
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

// A Survey is the measurements of a cell.
type Survey struct {
	Report   measure.Report
	Health   []inspect.Check
	Metadata []string
}

// The page shows no more of a file than this.
const maxComments, maxLineLength = 300, 400

func clip(line string) string { return diaglog.Clip(line, maxLineLength) }

var SurveyOp = onCell("survey", func(_ *service.Session, cell *model.Cell, _ DocRequest) (s Survey, _ error) {
	s.Health = inspect.Health(&cell.Cell)
	s.Report = measure.CheckedReport(cell.Name, &cell.Cell, measure.OfCell(&cell.Cell), s.Health)
	for _, line := range cell.Metadata[:min(len(cell.Metadata), maxComments)] {
		s.Metadata = append(s.Metadata, clip(line))
	}
	if more := len(cell.Metadata) - maxComments; more > 0 {
		s.Metadata = append(s.Metadata, "… and "+numeral.Count(more, "more line", "more lines"))
	}
	return s, nil
})

var InterpretationsOp = onCell("interpretations", func(_ *service.Session, cell *model.Cell, _ DocRequest) ([]inspect.Interpretation, error) {
	return inspect.Interpretations(&cell.Cell), nil
})

type ShollRequest struct {
	Of   DocRequest
	Step float64
}

func (r ShollRequest) document() *model.Document { return r.Of.Doc }

var ShollOp = onCell("sholl", func(_ *service.Session, cell *model.Cell, req ShollRequest) (figure.Plot, error) {
	return figure.Sholl(cell.Morphology, req.Step), nil
})

type ExcerptRequest struct {
	Of DocRequest
	At diag.Pos
}

// An Excerpt is some lines of a file, numbered from First.
type Excerpt struct {
	First, Marked int
	Lines         []string
}

// ExcerptOp gives the lines about a position.
var ExcerptOp = service.Define("workbench.excerpt", func(_ context.Context, s *service.Session, req ExcerptRequest) (Excerpt, error) {
	const context = 3
	listing := Excerpt{First: max(1, req.At.Line-context), Marked: req.At.Line}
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

// PicturesOp draws a small picture of each entry of the gallery.
var PicturesOp = service.Define("workbench.pictures", func(context.Context, *service.Session, bool) (map[string]string, error) {
	const width, height = 150, 96
	pictures := map[string]string{}
	for _, e := range gallery.Entries() {
		m, err := gallery.Morphology(e.Name)
		if err != nil {
			return nil, err
		}
		if pictures[e.Name], err = draw.Thumbnail(m, width, height); err != nil {
			return nil, err
		}
	}
	return pictures, nil
})
