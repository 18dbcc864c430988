package cable

import (
	"cmp"
	"context"
	"slices"
	"time"

	"cablescope/core/diag"
	"cablescope/internal/solver/kernel"
)

// MaxSteps is the most time steps that one run may take.
const MaxSteps = 1 << 40

const (
	codeNotFinite   = "cable-not-finite"
	notFiniteAdvice = "; check the mechanisms' parameters there, or try a shorter dt; an implicit step that does not converge, a loop that does not end and too many pending net_send events also stop a run in this way"

	// A chunk of steps grows until it takes about chunkTime, or moves chunkValues numbers.
	chunkTime        = 10 * time.Millisecond
	chunkValues      = 1 << 20
	firstChunkWork   = 1 << 16 // CVs times steps
	progressInterval = 30 * time.Millisecond
)

// A Simulator runs models. It keeps the geometry and the compiled code of its
// recent runs, so a run that differs only in its numbers starts at once. The
// zero value is ready to use. It is not safe for concurrent use.
type Simulator struct {
	memo   memo
	engine kernel.Engine
}

// Close releases all that the simulator keeps, without waiting for the garbage
// collector. Results stay valid, and a later run starts afresh. The error is
// always nil: it is there so that a Simulator is an [io.Closer].
func (s *Simulator) Close() error {
	s.engine.Close()
	s.memo = memo{}
	return nil
}

// Run simulates a model from time 0. It reviews the model first and the result
// afterwards, and puts what it doubts in [Result.Warnings].
//
// If the run stops early, because ctx is done, the voltage passes its limit or a
// value is not finite, Run returns the result so far as well as the error.
func (s *Simulator) Run(ctx context.Context, m Model, settings Settings) (*Result, error) {
	started := time.Now()
	if err := settings.check(); err != nil {
		return nil, err
	}
	l, err := s.lower(ctx, &m)
	if err != nil {
		return nil, err
	}
	l.out.SecondOrder = settings.Method == SecondOrder
	r := &runner{lowering: l, Settings: settings, result: &Result{CVCount: len(l.out.Parent)}}
	if r.samplers, r.watched, err = l.samplers(settings, r.result); err != nil {
		return nil, err
	}
	if r.pending, err = l.events(settings); err != nil {
		return nil, err
	}
	if r.run, err = s.engine.Start(&l.out, settings.Dt, settings.Exact); err != nil {
		return nil, err
	}
	r.result.Warnings = l.review(settings, r.result.Traces)
	r.result.Compiled, r.result.SetupSeconds = r.run.Compiled, time.Since(started).Seconds()
	err = r.finish(ctx)
	r.reviewResult()
	return r.result, err
}

// Check returns the first fault in a model that would keep it from running,
// without compiling it. It does not weigh the size of the recordings.
func (s *Simulator) Check(m Model) error {
	_, err := s.Review(context.Background(), m, Settings{})
	return err
}

func (s Settings) check() error {
	switch {
	case !positive(s.Dt):
		return diag.Errorf("cable-settings", diag.Pos{}, "dt is %g ms, and must be positive; 0.025 ms suits most cells", s.Dt)
	case !positive(s.Duration):
		return diag.Errorf("cable-settings", diag.Pos{}, "the duration is %g ms, and must be positive", s.Duration)
	case s.SampleInterval != 0 && !positive(s.SampleInterval):
		return diag.Errorf("cable-settings", diag.Pos{}, "the sample interval is %g ms, and must be positive", s.SampleInterval)
	case s.Method > SecondOrder:
		return diag.Errorf("cable-settings", diag.Pos{}, "there is no method %d; use FirstOrder or SecondOrder", s.Method)
	case s.Duration/s.Dt > MaxSteps:
		return diag.Errorf("cable-settings", diag.Pos{}, "%g ms in steps of %g ms is too many steps; use a longer dt or a shorter duration", s.Duration, s.Dt)
	}
	return nil
}

// A runner feeds the kernel chunks of steps, and collects what they give.
type runner struct {
	*lowering
	Settings
	run      *kernel.Run
	samplers []*sampler
	watched  *Trace
	pending  []kernel.Event
	result   *Result
	chunk    kernel.Chunk
	done     int // steps
}

func (r *runner) finish(ctx context.Context) error {
	total := int(count(r.Duration, r.Dt))
	valuesPerStep := float64(16 + len(r.clamps) + len(r.out.Detectors))
	for _, s := range r.samplers {
		valuesPerStep += float64(s.width+2) * r.Dt / s.interval
	}
	most := max(1, int(chunkValues/valuesPerStep))
	steps, reported := max(1, firstChunkWork/(r.result.CVCount+64)), time.Now()
	for r.done < total {
		if err := ctx.Err(); err != nil {
			return err
		}
		started := time.Now()
		err := r.advance(min(steps, most, total-r.done))
		took := time.Since(started)
		if r.result.RunSeconds += took.Seconds(); err != nil {
			return err
		}
		if took < chunkTime/2 {
			steps = min(2*steps, most)
		}
		if r.Progress != nil && r.done < total && time.Since(reported) >= progressInterval {
			r.Progress(r.result)
			reported = time.Now()
		}
	}
	return nil
}

func (r *runner) prepare(steps int) {
	c := &r.chunk
	c.Steps, c.Samples = steps, c.Samples[:0]
	c.Amplitudes = slices.Grow(c.Amplitudes[:0], steps*len(r.clamps))[:steps*len(r.clamps)]
	c.Impulses = c.Impulses[:0]
	for i, clamp := range r.clamps {
		clamp.fill(c.Amplitudes[i:], len(r.clamps), r.clampStep(r.done), r.Dt)
		if r.out.SecondOrder {
			c.Impulses = clamp.impulses(c.Impulses, i, r.done, steps, r.Dt)
		}
	}
	slices.SortStableFunc(c.Impulses, func(a, b kernel.Impulse) int { return a.Step - b.Step })
	due := 0
	for ; due < len(r.pending) && r.pending[due].Step < r.done+steps; due++ {
		r.pending[due].Step -= r.done
	}
	c.Events, r.pending = r.pending[:due], r.pending[due:]
	for i, s := range r.samplers {
		c.Samples = s.ask(c.Samples, i, r.done, steps, r.Dt)
	}
	if len(r.samplers) > 1 {
		slices.SortStableFunc(c.Samples, func(a, b kernel.Sample) int { return a.Step - b.Step })
	}
}

func (r *runner) advance(steps int) error {
	r.prepare(steps)
	out, err := r.run.Advance(&r.chunk)
	if err != nil {
		return err
	}
	r.keepSpikes(out.Spikes)
	first, values := r.done, out.Values
	r.done += out.Steps
	r.result.Reached = min(float64(r.done)*r.Dt, r.Duration)
	for _, sample := range r.chunk.Samples {
		s := r.samplers[sample.Recording]
		if len(values) == 0 {
			break
		}
		if err := s.take(values[:s.width], float64(first+sample.Step)*r.Dt, r.result); err != nil {
			return err
		}
		values = values[s.width:]
	}
	return r.explain(out.Fault)
}

func (r *runner) keepSpikes(spikes []kernel.Spike) {
	slices.SortStableFunc(spikes, func(a, b kernel.Spike) int { return cmp.Compare(a.Time, b.Time) })
	for _, s := range spikes {
		if s.Time <= r.Duration { // the last step may run past the end
			r.result.Spikes = append(r.result.Spikes, Spike(s))
		}
	}
}

func (r *runner) explain(fault *kernel.Fault) error {
	if fault == nil {
		return nil
	}
	where := describe(r.mesh.Middle(fault.CV))
	if fault.OverLimit {
		return diag.Errorf("cable-voltage-limit", diag.Pos{}, "the voltage reached %.4g mV in CV %d, at %s, after %.10g ms, which is past the limit of %g mV",
			fault.Voltage, fault.CV, where, float64(r.done+1)*r.Dt, r.out.VoltageLimit)
	}
	return diag.Errorf(codeNotFinite, diag.Pos{}, "the membrane current stopped being finite in CV %d, at %s, after %.10g ms, when the voltage there was %.4g mV%s",
		fault.CV, where, float64(r.done)*r.Dt, fault.Voltage, notFiniteAdvice)
}
