package workbench

import (
	"context"

	"cablescope/internal/worker/ops"
)

// maxTunedCVs is the largest cell on which trial runs are worth the wait.
const maxTunedCVs = 50_000

// updateTuning refines a starter model's step once its cell is on screen,
// unless the user has changed the model first.
func (r *Runs) updateTuning() {
	doc := r.work.Doc()
	checked := r.cell.Shapes.Current() && r.cell.checks.Current() && r.cell.checks.Answered.Of.Doc == doc
	if r.untuned != doc || r.cell.ShapeFault != nil && r.cell.Shapes.Current() || checked && (r.cell.Check.Faults != nil || r.cell.Check.CVs.Count > maxTunedCVs) {
		r.endTuning()
	}
	if r.untuned == nil || r.stopTuning != nil || !checked {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	r.stopTuning = cancel
	r.tasks.Spawn(func() func() {
		decor, err := ops.TuneOp.Call(ctx, r.host.Runner, doc)
		return func() {
			if ctx.Err() != nil {
				return
			}
			// A fault is left for Run to report. The result is part of the opening, so it is no step to undo.
			if r.endTuning(); err == nil && r.work.Doc() == doc && decor != doc.Decor.Text {
				r.work.Project.Doc = new(*doc)
				r.work.Project.Doc.Decor.Text = decor
			}
		}
	})
}

func (r *Runs) endTuning() {
	if r.stopTuning != nil {
		r.stopTuning()
	}
	r.untuned, r.stopTuning = nil, nil
}
