package label

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	"cablescope/core/morph"
)

func rod(t *testing.T) *morph.Morphology {
	var tree morph.SegmentTree
	if _, err := tree.Append(morph.None, morph.Point{Radius: 1}, morph.Point{X: 10, Radius: 1}, 1); err != nil {
		t.Fatal(err)
	}
	return morph.New(&tree)
}

func TestTooManyDrawsAreRefusedBeforeAnyIsMade(t *testing.T) {
	var d Dict
	for i := range 3 {
		_ = d.SetLocset(fmt.Sprint("u", i), Uniform(All(), 0, 999_999, i))
	}
	s := Bind(rod(t), &d)
	if err := s.Check(); err == nil || !strings.Contains(err.Error(), "3000000 random locations") || s.held > 0 {
		t.Errorf("%v, holding %d", err, s.held)
	}
	if _, err := s.Locations(Root()); err != nil {
		t.Errorf("an expression that draws nothing: %v", err)
	}
}

func TestLabelsAndWorkAreLimitedInTotal(t *testing.T) {
	var d Dict
	_ = d.SetLocset("0", Root())
	for i := range 30 {
		last := NamedLocset(fmt.Sprint(i))
		_ = d.SetLocset(fmt.Sprint(i+1), Sum(last, last))
	}
	s := Bind(rod(t), &d)
	if _, err := s.Locations(NamedLocset("30")); err == nil || !strings.Contains(err.Error(), "the labels hold more than the limit") {
		t.Errorf("doubling: %v", err)
	}
	parts := make([]Locset, 1000)
	for i := range parts {
		parts[i] = RestrictTo(NamedLocset("20"), Tag(9))
	}
	if _, err := s.Locations(Sum(parts...)); err == nil || !strings.Contains(err.Error(), "handles more than the limit") {
		t.Errorf("much work for no result: %v", err)
	}
}

func TestACancelledEvaluationIsNotRemembered(t *testing.T) {
	var d Dict
	_ = d.SetLocset("u", Uniform(All(), 0, 9999, 0))
	s := Bind(rod(t), &d)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.WithContext(ctx).Locations(NamedLocset("u")); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if all, err := s.Locations(NamedLocset("u")); len(all) != 10000 {
		t.Errorf("afterwards: %d locations, %v", len(all), err)
	}
}
