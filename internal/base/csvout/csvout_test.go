package csvout

import (
	"math"
	"strings"
	"testing"
)

func TestTextStaysTextAndNumbersStayNumbers(t *testing.T) {
	var out strings.Builder
	w := New(&out)
	w.Text("=1+1", "\t@x", "-3", "a,\"b\"\nc", Heading("length", "µm"))
	w.End()
	w.Number(-3, math.NaN(), 1.0/3)
	w.Digits(1.0/3, -1)
	w.End()
	const want = "'=1+1,'\t@x,'-3,\"a,\"\"b\"\"\nc\",length (µm)\n-3,,0.333333333333,0.3333333333333333\n"
	if err := w.Flush(); err != nil || out.String() != want {
		t.Errorf("got %q, %v", out.String(), err)
	}
}
