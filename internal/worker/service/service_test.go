package service

import (
	"context"
	"errors"
	"slices"
	"testing"

	"cablescope/core/diag"
	"cablescope/internal/base/program"
)

type callCount int

// testCount reports each number below n, and answers with how often it has been called.
var testCount = DefineStream("test-count", func(ctx context.Context, s *Session, n int, report func(int)) (callCount, error) {
	calls := State[callCount](s)
	*calls++
	for i := range make([]int, n) { // panics if n is negative
		if ctx.Err() != nil {
			break
		}
		report(i)
	}
	return *calls, nil
})

var testRead = Define("test-read", func(_ context.Context, s *Session, name string) ([]byte, error) { return s.ReadFile(name) })

func TestReportsArriveInOrderAndStateIsKept(t *testing.T) {
	s := NewSession()
	var reports []int
	for want := callCount(1); want <= 2; want++ {
		if got, err := testCount.Stream(t.Context(), s, 2, func(i int) { reports = append(reports, i) }); got != want || err != nil {
			t.Errorf("call %d: got %d, %v", want, got, err)
		}
	}
	if !slices.Equal(reports, []int{0, 1, 0, 1}) {
		t.Errorf("reports: %v", reports)
	}
}

func TestCancelledCallGivesNoAnswer(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := testCount.Stream(ctx, NewSession(), 9, func(int) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPanicIsAnErrorAndEmptiesTheCaches(t *testing.T) {
	s := NewSession()
	if _, err := testCount.Call(t.Context(), s, -1); err == nil || diag.From(err)[0].Code != "internal" {
		t.Errorf("got %v", err)
	}
	if got, err := testCount.Call(t.Context(), s, 0); got != 1 || err != nil {
		t.Errorf("next call: got %d, %v", got, err)
	}
}

func TestRevisionFollowsTheFiles(t *testing.T) {
	s := NewSession()
	s.SetFile("a", []byte("1"))
	first := s.Revision()
	if s.SetFile("a", []byte("1")); s.Revision() != first {
		t.Error("the same content changed the revision")
	}
	if s.SetFile("a", []byte("2")); s.Revision() == first {
		t.Error("new content kept the revision")
	}
	if got, err := testRead.Call(t.Context(), s, "a"); string(got) != "2" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	s.RemoveFile("a")
	if _, err := testRead.Call(t.Context(), s, "a"); err == nil {
		t.Error("a removed file was read")
	}
}

var testSwallow = Define("test-swallow", func(context.Context, *Session, bool) (string, error) {
	return "a fault of the input: " + program.Lacks("a reader").Error(), nil
})

func TestWhatAProgramLacksCannotBeSwallowed(t *testing.T) {
	s := NewSession()
	if _, err := testSwallow.Call(t.Context(), s, true); err == nil || diag.From(err)[0].Code != program.CodeNeedsFull {
		t.Errorf("got %v", err)
	}
	if _, err := testCount.Call(t.Context(), s, 1); err != nil {
		t.Errorf("the next operation gave %v", err)
	}
}
