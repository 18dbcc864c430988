package acc_test

import (
	"strings"
	"testing"

	"cablescope/core/acc"
)

func TestTheFormsOfADecorAreLimited(t *testing.T) {
	_, err := acc.Parse("d", "(decor\n"+strings.Repeat(`(place (root) (threshold-detector 0) "d")`+"\n", 20_001)+")")
	if err == nil || !strings.Contains(err.Error(), "d:20002:2: a decor may have at most 20000 (place …) forms") {
		t.Error(err)
	}
}
