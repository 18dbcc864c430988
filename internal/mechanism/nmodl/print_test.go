package nmodl

import (
	"maps"
	"strings"
	"testing"

	"cablescope/internal/mechanism/ir"
)

// awkward uses what Arbor lacks: its reserved names, the time, floor, and two
// non-specific currents.
const awkward = `NEURON { POINT_PROCESS x NONSPECIFIC_CURRENT i, j RANGE weight, step }
	PARAMETER { weight = -2 step = 3 a1 = 0.5 } STATE { width[2] }
	INITIAL { width[1] = floor(weight*1.3) + floor(step) + floor(a1) }
	BREAKPOINT { i = sigmoid(v/9)*v*width[0]*t  j = (v < 0)*(v - weight)^2 - (-step)^3 }
	NET_RECEIVE(w) { width[0] = width[1] + w  width[1] = width[0]/(step/weight) }
	POST_EVENT(age) { width[0] = width[0] + age + t }`

func TestPrintedMechanismsBehaveTheSame(t *testing.T) {
	sources := map[string]string{"awkward": awkward}
	for _, program := range programs {
		sources[program.name] = program.source
	}
	for name, source := range sources {
		t.Run(name, func(t *testing.T) {
			m := compiled(t, source)
			printed, err := Print(m, "printed")
			if err != nil {
				t.Fatal(err)
			}
			again := compiled(t, printed.Text)
			original, initial := newPatch(m, nil), map[string]float64{}
			for parameter, s := range printed.Initial {
				initial[parameter] = original.values[s]
			}
			copied := newPatch(again, initial)
			if again.ForNeuron {
				t.Errorf("this is not Arbor's dialect:\n%s", printed.Text)
			}
			for range 3 {
				var currents, conductances [2]float64
				for i, p := range []*patch{original, copied} {
					p.receive(3)
					currents[i], conductances[i] = p.step()
				}
				original.set(ir.Time, original.value(ir.Read(ir.Time))-0.1) // POST_EVENT sees the start of the step
				original.run(original.PostEvent)
				original.set(ir.Time, copied.value(ir.Read(ir.Time)))
				copied.run(copied.PostEvent)
				near(t, "the current", currents[1], currents[0])
				near(t, "the conductance", conductances[1], conductances[0])
			}
			for field, name := range printed.Names {
				copied.expect(t, map[string]float64{name: original.values[fieldSymbol(field)]})
			}
			for i, w := range m.Writes {
				near(t, "the concentration", copied.value(copied.Writes[i].Value), original.value(w.Value))
			}
		})
	}
}

func TestPrintedNames(t *testing.T) {
	m := *compiled(t, awkward)
	m.About = "µ\nVERBATIM"
	printed, _ := Print(&m, "printed")
	want := map[string]string{"weight": "weight_", "step": "step_", "a1": "a1", "width[0]": "width_0", "width[1]": "width_1"}
	if !maps.Equal(printed.Names, want) || !strings.HasPrefix(printed.Text, ": ??VERBATIM\n") {
		t.Errorf("got %v in\n%s", printed.Names, printed.Text)
	}
}

func TestUnprintable(t *testing.T) {
	m := compiled(t, "NEURON { SUFFIX x USEION ca READ ica WRITE ica } BREAKPOINT { ica = -ica }")
	for name, want := range map[string]string{
		"pump": "it both reads and writes ica; split it into a pump that writes the current and a pool that reads it",
		"a::b": "its name is reserved there, or is not an identifier",
	} {
		want = `x.mod:1:17: the mechanism "` + name + `" cannot be written for Arbor: ` + want
		if _, err := Print(m, name); err == nil || err.Error() != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
