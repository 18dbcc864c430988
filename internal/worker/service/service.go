// Package service is how the page, embedded figures and the JavaScript API have a
// worker perform an operation. It is in the smallest program, so it holds none itself.
//
// An operation is a plain Go function, declared with [Define] or [DefineStream]
// in a file of its own. It is called through a [Backend]: a worker in the
// browser, or a [Session] anywhere else. A worker can be restarted between any
// two calls with nothing but its files, so each request carries all that it
// needs, and a session keeps only caches.
//
// Not every program links everything: see package program. The caller sees no
// difference, for a worker that lacks something is replaced by a larger one.
package service

import (
	"context"

	"cablescope/internal/worker/wire"
)

// A Backend keeps files and performs operations on them, one at a time.
type Backend interface {
	// SetFile adds or replaces a file. The caller must not change data afterwards.
	SetFile(name string, data []byte)
	RemoveFile(name string)
	// Send performs an operation on an encoded request. It calls progress on the
	// calling goroutine, and returns ctx.Err() if ctx ends first.
	Send(ctx context.Context, op string, request []byte, progress func([]byte)) ([]byte, error)
}

// An Op is an operation that answers a Req with a Res, and may report a Prog
// any number of times before that. The values travel as package wire describes.
type Op[Req, Res, Prog any] struct{ name string }

type handler func(ctx context.Context, s *Session, request []byte, progress func([]byte)) ([]byte, error)

// handlers is made on first use, since operations are defined while variables are still being initialised.
var handlers map[string]handler

// Define declares and implements an operation. Call it when a package-level variable is initialised.
func Define[Req, Res any](name string, do func(ctx context.Context, s *Session, req Req) (Res, error)) Op[Req, Res, struct{}] {
	return Declare[Req, Res, struct{}](name).Implement(do)
}

// DefineStream is like Define for an operation that reports as it works.
func DefineStream[Req, Res, Prog any](name string, do func(ctx context.Context, s *Session, req Req, report func(Prog)) (Res, error)) Op[Req, Res, Prog] {
	return Declare[Req, Res, Prog](name).ImplementStream(do)
}

// Declare names an operation, so that it can be called from a program that does not implement it.
func Declare[Req, Res, Prog any](name string) Op[Req, Res, Prog] { return Op[Req, Res, Prog]{name} }

// Implement gives the operation its function. Call it when a package is initialised.
func (op Op[Req, Res, Prog]) Implement(do func(ctx context.Context, s *Session, req Req) (Res, error)) Op[Req, Res, Prog] {
	return op.ImplementStream(func(ctx context.Context, s *Session, req Req, _ func(Prog)) (Res, error) {
		return do(ctx, s, req)
	})
}

// ImplementStream is like Implement for a function that reports as it works. A report is
// copied at once, so its buffers may be reused.
func (op Op[Req, Res, Prog]) ImplementStream(do func(ctx context.Context, s *Session, req Req, report func(Prog)) (Res, error)) Op[Req, Res, Prog] {
	if handlers[op.name] != nil {
		panic("service: two operations are named " + op.name)
	}
	if handlers == nil {
		handlers = map[string]handler{}
	}
	handlers[op.name] = func(ctx context.Context, s *Session, request []byte, progress func([]byte)) ([]byte, error) {
		req, err := wire.Unmarshal[Req](request)
		if err != nil {
			return nil, err
		}
		res, err := do(ctx, s, req, func(p Prog) {
			data, err := wire.Marshal(&p)
			if err != nil {
				panic(err) // the type of Prog is at fault, whatever the input
			}
			progress(data)
		})
		if err != nil {
			return nil, err
		}
		return wire.Marshal(&res)
	}
	return op
}

// Call performs the operation and waits for its answer. The error is ctx.Err()
// if ctx ended, and otherwise a diag.List.
func (op Op[Req, Res, Prog]) Call(ctx context.Context, b Backend, req Req) (Res, error) {
	return op.Stream(ctx, b, req, nil)
}

// Stream is like Call, and passes each report to progress, in order, on the calling goroutine.
func (op Op[Req, Res, Prog]) Stream(ctx context.Context, b Backend, req Req, progress func(Prog)) (res Res, err error) {
	request, err := wire.Marshal(&req)
	if err != nil {
		return res, err
	}
	var damaged error
	reply, err := b.Send(ctx, op.name, request, func(data []byte) {
		if progress == nil || damaged != nil {
			return
		}
		var p Prog
		if p, damaged = wire.Unmarshal[Prog](data); damaged == nil {
			progress(p)
		}
	})
	if err != nil {
		return res, err
	}
	if damaged != nil {
		return res, damaged
	}
	return wire.Unmarshal[Res](reply)
}
