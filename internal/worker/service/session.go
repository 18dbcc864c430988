package service

import (
	"bytes"
	"cmp"
	"context"
	"reflect"
	"sync"

	"cablescope/core/diag"
	"cablescope/internal/base/program"
	"cablescope/internal/base/vfs"
)

// A Session is the files and caches that operations work on. It is a [Backend]
// that performs them on the calling goroutine.
type Session struct {
	busy  sync.Mutex // held for the whole of an operation
	state map[reflect.Type]any

	mu       sync.Mutex // guards the rest
	files    vfs.Map
	revision int
}

// NewSession returns a session with no files.
func NewSession() *Session {
	return &Session{files: vfs.Map{}, state: map[reflect.Type]any{}}
}

// SetFile adds or replaces a file.
func (s *Session) SetFile(name string, data []byte) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if old, ok := s.files[name]; !ok || !bytes.Equal(old, data) {
		s.files[name] = data
		s.revision++
	}
}

// RemoveFile forgets a file.
func (s *Session) RemoveFile(name string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if _, ok := s.files[name]; ok {
		delete(s.files, name)
		s.revision++
	}
}

// ReadFile returns a file's content, which the caller must not change.
func (s *Session) ReadFile(name string) ([]byte, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.files.ReadFile(name)
}

// List implements [vfs.Lister].
func (s *Session) List(folder string) []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.files.List(folder)
}

// FileNames lists the files in order.
func (s *Session) FileNames() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.files.Names()
}

// Revision changes whenever any file does. Caches include it in their keys.
func (s *Session) Revision() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.revision
}

// State returns the session's one value of type T, which starts as zero.
// Operations keep their caches in it.
func State[T any](s *Session) *T {
	key := reflect.TypeFor[T]()
	if s.state[key] == nil {
		s.state[key] = new(T)
	}
	return s.state[key].(*T)
}

// Send performs the named operation.
func (s *Session) Send(ctx context.Context, op string, request []byte, progress func([]byte)) (reply []byte, err error) {
	err = s.perform(ctx, op, func() (err error) {
		do := handlers[op]
		if do == nil {
			return program.Lacks("the operation " + op)
		}
		reply, err = do(ctx, s, request, progress)
		return err
	})
	return reply, err
}

// perform runs do alone. A panic becomes an error, and empties the caches that it may have left half written.
func (s *Session) perform(ctx context.Context, op string, do func() error) (err error) {
	s.busy.Lock()
	defer s.busy.Unlock()
	defer func() {
		if cause := recover(); cause != nil {
			clear(s.state)
			err = diag.List{diag.Errorf("internal", diag.Pos{}, "a fault in Cablescope stopped %q: %v", op, cause)}
		}
	}()
	if err = ctx.Err(); err == nil {
		_ = program.Lacked() // from before this operation
		err = do()
		err = cmp.Or(program.Lacked(), err)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil:
		return diag.From(err)
	}
	return nil
}
