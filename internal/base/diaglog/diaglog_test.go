package diaglog

import (
	"errors"
	"strings"
	"testing"
)

func TestClip(t *testing.T) {
	for _, c := range []struct{ text, want string }{{"", ""}, {"abc", "abc"}, {"abcd", "abc…"}, {"µµµ", "µµµ"}, {"µµµµ", "µµµ…"}} {
		if got := Clip(c.text, 3); got != c.want {
			t.Errorf("%q gives %q, want %q", c.text, got, c.want)
		}
	}
}

func TestRepeatedFaultsAreCounted(t *testing.T) {
	log := Log{File: "cell.swc"}
	for line := 1; line <= MaxListed+5; line++ {
		log.Warnf("thin", line, "the radius is zero")
	}
	if list := log.List(); len(list) != MaxListed+1 || !strings.HasPrefix(list[MaxListed].Message, "5 more") || log.Err() != nil {
		t.Fatalf("%d are listed, the last as %v; the error is %v", len(list), list[len(list)-1], log.Err())
	}
	log.Errorf("loop", 3, "the parents form a loop")
	if !HasCode(log.Err(), "loop") || HasCode(log.Err(), "thin") || HasCode(errors.New("loop"), "loop") || HasCode(nil, "loop") {
		t.Errorf("the error is %v", log.Err())
	}
}
