package workbench

import (
	"context"
	"time"

	"cablescope/internal/base/diaglog"
	"cablescope/internal/worker/service"
)

// A Query keeps the worker's answer to a request that changes as the user
// works. It has one call in flight at most, and takes an answer only if its
// request is still the one wanted, so a stale answer never replaces a newer.
// A stale call that is slow to end is cancelled.
type Query[Req comparable, Res any] struct {
	wanted, Answered Req
	HasAnswer        bool
	cancel           context.CancelFunc // of the call in flight
	asked            Req                // by that call
	overdue          *time.Timer        // cancels it, once it is no longer wanted
	crashes          int                // of the worker, on the wanted request
}

// Ask makes req the wanted request, and calls take when it has been answered.
func (q *Query[Req, Res]) Ask(t *Tasks, op service.Op[Req, Res, struct{}], req Req, take func(Res, error)) {
	if req != q.wanted {
		q.wanted, q.crashes = req, 0
	}
	if q.cancel != nil && req != q.asked && q.overdue == nil {
		q.overdue = time.AfterFunc(patience, q.cancel)
	}
	if q.cancel != nil || q.Current() {
		return
	}
	ctx, cancel := context.WithCancel(t.context())
	q.cancel, q.asked = cancel, req
	t.Spawn(func() func() {
		res, err := op.Call(ctx, t.host.Worker, req)
		return func() {
			abandoned := ctx.Err() != nil
			cancel()
			if q.overdue != nil {
				q.overdue.Stop()
			}
			q.cancel, q.overdue = nil, nil
			switch {
			case abandoned || req != q.wanted:
			case diaglog.HasCode(err, "worker-stopped") && q.crashes == 0:
				q.crashes++ // and it is asked again, of a new worker
			default:
				q.Answered, q.HasAnswer = req, true
				take(res, err)
			}
		}
	})
}

// Current reports whether the wanted request has been answered.
func (q *Query[Req, Res]) Current() bool { return q.HasAnswer && q.Answered == q.wanted }

// Reset abandons the call in flight, and has the next request asked afresh.
func (q *Query[Req, Res]) Reset() {
	if q.cancel != nil {
		q.cancel()
	}
	*q = Query[Req, Res]{cancel: q.cancel}
}

// Tasks runs slow work off the page's thread of events.
type Tasks struct {
	host Host

	pending int // goroutines whose results have yet to be taken

	queries context.Context
	cancel  context.CancelFunc
}

// context returns the context of queries, which ends at the next interrupt.
func (t *Tasks) context() context.Context {
	if t.queries == nil {
		t.queries, t.cancel = context.WithCancel(context.Background())
	}
	return t.queries
}

// interrupt cancels every query in flight. Those that are still wanted are asked again.
func (t *Tasks) interrupt() {
	if t.queries != nil {
		t.cancel()
		t.queries = nil
	}
}

// Idle reports whether nothing is being waited for.
func (t *Tasks) Idle() bool { return t.pending == 0 }

// Spawn does work on a goroutine, then calls the function that it returns as
// an event. Only that function may touch the bench.
func (t *Tasks) Spawn(work func() (then func())) {
	t.pending++
	go func() {
		then := work()
		t.host.Post(func() {
			t.pending--
			then()
		})
	}()
}

// call performs an operation in the worker, and passes its answer to then.
func call[Req, Res any](t *Tasks, op service.Op[Req, Res, struct{}], req Req, then func(Res, error)) {
	t.Spawn(func() func() {
		res, err := op.Call(context.Background(), t.host.Worker, req)
		return func() { then(res, err) }
	})
}
