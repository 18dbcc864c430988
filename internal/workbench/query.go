package workbench

import (
	"context"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/service"
)

// A query keeps the worker's answer to a request that changes as the user
// works. It has one call in flight at most, and takes an answer only if its
// request is still the one wanted, so a stale answer never replaces a newer.
type query[Req comparable, Res any] struct {
	wanted, answered Req
	hasAnswer        bool
	cancel           context.CancelFunc // of the call in flight
	crashes          int                // of the worker, on the wanted request
}

// ask makes req the wanted request, and calls take when it has been answered.
func (q *query[Req, Res]) ask(b *Bench, op service.Op[Req, Res, struct{}], req Req, take func(Res, error)) {
	if req != q.wanted {
		q.wanted, q.crashes = req, 0
	}
	if q.cancel != nil || q.current() {
		return
	}
	ctx, cancel := context.WithCancel(context.Background())
	q.cancel = cancel
	b.spawn(func() func() {
		res, err := op.Call(ctx, b.host.Worker, req)
		return func() {
			abandoned := ctx.Err() != nil
			cancel()
			q.cancel = nil
			switch {
			case abandoned || req != q.wanted:
			case hasCode(err, "worker-stopped") && q.crashes == 0:
				q.crashes++ // and it is asked again, of a new worker
			default:
				q.answered, q.hasAnswer = req, true
				take(res, err)
			}
		}
	})
}

// current reports whether the wanted request has been answered.
func (q *query[Req, Res]) current() bool { return q.hasAnswer && q.answered == q.wanted }

// reset abandons the call in flight, and has the next request asked afresh.
func (q *query[Req, Res]) reset() {
	if q.cancel != nil {
		q.cancel()
	}
	*q = query[Req, Res]{cancel: q.cancel}
}

func hasCode(err error, code string) bool {
	return slices.ContainsFunc(diag.From(err), func(d diag.Diagnostic) bool { return d.Code == code })
}
