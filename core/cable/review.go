package cable

import (
	"context"
	"slices"

	"cablescope/core/diag"
)

// The codes of the warnings that every run is checked for.
const (
	codeNoEffect   = "no-effect"           // something in the model does nothing
	codeUnlikely   = "unlikely-value"      // a value is in another unit, or of the wrong sign
	codeCoarseStep = "coarse-step"         // dt is too long for the model, or for its result
	codeVoltage    = "unreachable-voltage" // the result is one that no membrane would survive
)

// Review is [Simulator.Check], and also returns the warnings that a run would give
// before its first step. With no duration or no dt, it leaves out those that depend on them.
func (s *Simulator) Review(ctx context.Context, m Model, settings Settings) (diag.List, error) {
	l, err := s.lower(ctx, &m)
	if err != nil {
		return nil, err
	}
	recorders, err := l.recorders()
	if err != nil {
		return nil, err
	}
	if _, err = l.events(Settings{Dt: 1}); err != nil {
		return nil, err
	}
	traces := make([]Trace, len(recorders))
	for i, r := range recorders {
		traces[i] = r.trace
	}
	return l.review(settings, traces), nil
}

// A reviewer looks for what is legal, and yet unlikely to be what the modeller meant.
// It must never object to a sound model, so its bounds lie far outside what is published.
type reviewer struct {
	*lowering
	settings Settings
	warnings diag.List
	counts   map[string]int // by code
}

// review returns the warnings about a model that has been lowered. The traces are those of its probes.
func (l *lowering) review(settings Settings, traces []Trace) diag.List {
	r := &reviewer{lowering: l, settings: settings}
	r.emptyPaintings()
	r.idlePlacements()
	r.lostEvents()
	r.emptyProbes(traces)
	r.globalValues()
	r.decorValues()
	r.eventWeights()
	r.mechanismNotes()
	r.conventions()
	if settings.Duration > 0 && settings.Dt > settings.Duration {
		r.warn(codeCoarseStep, settings.At, "the step of %g ms is longer than the whole run of %g ms; dt and the duration are both in ms", settings.Dt, settings.Duration)
	}
	return r.warnings
}

// warn adds a warning, unless it is a repeat or one too many of its kind.
func (r *reviewer) warn(code string, at diag.Pos, format string, args ...any) {
	const most = 50
	if r.counts[code] > most {
		return
	}
	d := diag.Warningf(code, at, format, args...)
	if slices.Contains(r.warnings, d) {
		return
	}
	if r.counts == nil {
		r.counts = map[string]int{}
	}
	if r.counts[code]++; r.counts[code] > most {
		d = diag.Warningf(code, at, "more warnings of this kind (%s) follow from here, and are not listed", code)
	}
	r.warnings = append(r.warnings, d)
}
