package e2e

import (
	"fmt"
	"strings"
	"testing"
)

func TestAModelPastTheLimitsIsRefused(t *testing.T) {
	var labels string
	for i := range 40 {
		labels += fmt.Sprintf(`(locset-def "u%d" (uniform (all) 0 7999999 %[1]d))`, i)
	}
	w := openWorkbench(t)
	for refusal, keys := range map[string]string{
		"random locations": fmt.Sprintf(`"labels": %q`, "(label-dict "+labels+")"),
		"(place …) forms":  fmt.Sprintf(`"decor": %q`, "(decor "+strings.Repeat(`(place (root) (threshold-detector 0) "d")`, 100_000)+")"),
	} {
		w.idle()
		w.dropText("large.json", `{"version": 1, "morphology": {"file": "gallery:branched"}, "duration": 1, `+keys+`}`)
		w.WaitText("body", refusal)
		w.idle()
		w.Screenshot("limit-" + strings.Trim(refusal[:6], "("))
	}
}

func TestAnEmbeddedFigureShowsItsWarnings(t *testing.T) {
	p := openGuide(t, newHost(t), `<cablescope-figure id="f" src="gallery:ball-and-stick.json" sliders="dt=0.025:5" autorun></cablescope-figure>`)
	waitForFigure(p, "f")
	p.WaitText("#f >>> iframe >>> .status", "spikes")
	p.Run(`const slider = $("#f >>> iframe >>> .sliders input"); slider.value = slider.max; slider.dispatchEvent(new Event("input", { bubbles: true }))`)
	p.WaitText("#f >>> iframe >>> .warnings", "too coarse")
	p.Screenshot("embed-warnings")
}
