package diag_test

import (
	"errors"
	"fmt"
	"testing"

	"cablescope/core/diag"
)

func Example() {
	var err error = diag.Errorf("swc-parent", diag.Pos{File: "cell.swc", Line: 212}, "no sample %d", 950)
	fmt.Println(err)
	fmt.Println(diag.From(err)[0].Code)
	// Output:
	// cell.swc:212: no sample 950
	// swc-parent
}

func TestAt(t *testing.T) {
	at := diag.Pos{File: "decor", Line: 3, Column: 14}
	for _, c := range []struct {
		err  error
		want string
	}{
		{errors.New("plain"), "decor:3:14: plain"},
		{diag.Errorf("x", diag.Pos{Line: 7}, "own line"), "decor:7: own line"},
		{fmt.Errorf("wrapped: %w", diag.Errorf("x", diag.Pos{File: "a.mod", Line: 2}, "own file")), "a.mod:2: own file"},
		{diag.List{diag.Errorf("x", diag.Pos{}, "one"), diag.Warningf("y", diag.Pos{}, "two")}, "decor:3:14: one\ndecor:3:14: two"},
	} {
		if got := diag.At(at, c.err).Error(); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
	if err := diag.At(at, nil); err != nil {
		t.Errorf("nil became %v", err)
	}
}
