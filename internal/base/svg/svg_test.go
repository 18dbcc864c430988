package svg

import (
	"math"
	"testing"
)

func TestPrintf(t *testing.T) {
	for want, arg := range map[string]any{
		"&lt;a href=&quot;%&quot;&gt;&amp; \ufffd\ufffdµ": "<a href=\"%\">&\n\x00\xffµ",

		"<b>": Markup("<b>"), "7": 7, "12.35": 12.345001, "-0.5": -0.5, "3.07": 3.07, "0": math.NaN(), "-10000000": math.Inf(-1),
	} {
		var w Writer
		if w.Printf("[%] 100%", arg); w.String() != "["+want+"] 100%" {
			t.Errorf("%v is written as %s", arg, w.String())
		}
	}
}

func TestPathStepsDoNotDrift(t *testing.T) {
	var p Path
	for i := range 3 {
		p.Trace(float64(i)/3, -float64(i), float64(i+1)/3, -float64(i+1))
	}
	p.Trace(5, 5, 6, 7)
	var w Writer
	if w.Printf("%", &p); w.String() != "M0 0l0.33-1 0.34-1 0.33-1M5 5l1 2" {
		t.Errorf("the path is %s", w.String())
	}
}

func TestShorten(t *testing.T) {
	if short, long := Shorten("soma", 100), Shorten("µµµµµµµµµµ", 30); short != "soma" || long != "µµµµ…" {
		t.Errorf("got %q and %q", short, long)
	}
}
