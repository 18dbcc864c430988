package e2e

import (
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// loopingModel needs each kind of loop in the kernel: a queue of events, Newton's method, and bounds that are parameters.
const loopingModel = `{"version": 1, "conventions": "neuron", "duration": 60,
	"morphology": {"stitches": [{"id": "s", "prox": [0, 0, 0, 8], "dist": [20, 0, 0, 8]}]},
	"mechanisms": [
		"NEURON { POINT_PROCESS pulse NONSPECIFIC_CURRENT i } PARAMETER { echoes = 2 } ASSIGNED { drive } STATE { g } BREAKPOINT { SOLVE d METHOD derivimplicit  i = g*v } DERIVATIVE d { g' = drive - 0.01*g/(g + 0.01) } NET_RECEIVE(w, n) { if (flag == 0) { FROM k = 1 TO echoes { net_send(13*k, 2)  net_send(13*k + 0.7, -2) } } else { n = n + 1  drive = drive + w*flag } }"
	],
	"decor": "(decor (paint (all) (density (mechanism \"neuron::hh\"))) (place (root) (synapse (mechanism \"pulse\")) \"in\") (place (root) (threshold-detector -10) \"d\"))",
	"events": [{"target": "in", "weight": 0.004, "times": [1]}, {"target": "in", "weight": 0.005, "times": [20]}]}`

func TestLoopsInNMODLRunAsOnTheCommandLine(t *testing.T) {
	cli := browsertest.CLI(t, "run", browsertest.File(t, "model.json", loopingModel), "--json")
	sameSpikes(t, browsertest.Eval[spikeList](openAPI(t), `await api.run(args[0])`, loopingModel), cli)
}

func TestChoosingNeuronsConventions(t *testing.T) {
	w := withForkedCell(t)
	w.dropText("ih.mod", "NEURON { SUFFIX ih USEION h READ eh WRITE ih VALENCE 1 }\nBREAKPOINT { ih = 1e-6*(v - eh) }\n")
	w.click("#tab-biophysics", "#defaults")
	w.idle()
	w.Select("#paint", "ih")
	w.WaitText("body", `no ion "h" is defined`)
	w.Select("#conventions", "neuron")
	if w.simulate() == 0 {
		t.Error("the cell is silent")
	}
	w.Run(`$("#conventions").scrollIntoView()`)
	w.Screenshot("conventions")
}
