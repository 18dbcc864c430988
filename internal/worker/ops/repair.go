package ops

import (
	"slices"

	"cablescope/core/morph"
	"cablescope/internal/format"
	"cablescope/internal/format/repair"
	"cablescope/internal/model"
	"cablescope/internal/worker/service"
)

// A SubtreeRequest names a segment of a document's cell, as its repairs have left it.
type SubtreeRequest struct {
	Of      DocRequest
	Segment int
}

func (r SubtreeRequest) document() *model.Document { return r.Of.Doc }

// A Subtree is what a repair at a segment acts on.
type Subtree struct {
	Cables []morph.Cable
	Loose  bool // it is in a fragment, which can be joined
	Line   int  // of the file, or 0
}

// SubtreeOp finds the subtree that starts with a segment.
var SubtreeOp = onCell("subtree", func(_ *service.Session, cell *model.Cell, req SubtreeRequest) (s Subtree, _ error) {
	if req.Segment >= 0 && req.Segment < cell.Morphology.NumSegments() {
		s.Cables, s.Loose = repair.Subtree(&cell.Cell, req.Segment)
		s.Line = cell.Pos(req.Segment).Line
	}
	return s, nil
})

// A RepairRequest is one more step for a document, at a segment or for [morph.None] on the whole cell.
type RepairRequest struct {
	Doc     *model.Document
	Segment int
	Step    format.Repair
}

// The document's labels play no part, and so may be at fault.
func (r RepairRequest) document() *model.Document {
	return &model.Document{Version: model.Version, Morphology: r.Doc.Morphology, Files: r.Doc.Files}
}

// Repaired is a list of steps that is known to work.
type Repaired struct {
	Steps     []format.Repair
	Displaces bool // the model names places by numbers that the last step may change
}

// RepairOp tries a step, so that one which fails never enters the document.
var RepairOp = onCell("repair", func(s *service.Session, cell *model.Cell, req RepairRequest) (Repaired, error) {
	step, shape := req.Step, req.document()
	if req.Segment >= 0 && req.Segment < cell.Morphology.NumSegments() {
		at := repair.At(&cell.Cell, req.Segment)
		step.Segment, step.Line = at.Segment, at.Line
	}
	shape.Morphology.Repairs = append(slices.Clip(shape.Morphology.Repairs), step)
	_, err := service.State[model.Session](s).Cell(shape, s)
	return Repaired{shape.Morphology.Repairs, repair.Renumbers(step) && req.Doc.NamesByNumber(s)}, err
})
