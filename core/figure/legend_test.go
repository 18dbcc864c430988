package figure

import (
	"testing"

	"cablescope/internal/base/svg"
)

func TestAColourBarGivesWayToItsCaption(t *testing.T) {
	for _, c := range []struct {
		label   string
		room    float64
		caption string
	}{{"Voltage", 600, "Voltage (mV)"}, {"Voltage", 180, "Voltage (mV)"}, {"Concentration", 180, "Conc. (mV)"}} {
		caption, width := fitColourBar(Axis{Label: c.label, Unit: "mV"}, c.room)
		if caption != c.caption || width < 60 || width+svg.Width(caption) > c.room {
			t.Errorf("in %g px: %q beside a bar of %g, want %q", c.room, caption, width, c.caption)
		}
	}
}
