package nmlcell_test

import (
	"strings"
	"testing"

	"cablescope/internal/base/vfs"
	"cablescope/internal/model/nmlcell"
)

func TestRandomTrainsDependOnTheSeedAndTheCell(t *testing.T) {
	network := strings.Replace(cell{membrane: leak,
		top: `<alphaSynapse id="s" gbase="1nS" erev="0mV" tau="1ms"/><poissonFiringSynapse id="noise" averageRate="50Hz" synapse="s"/>
			<spikeGeneratorPoisson id="source" averageRate="20Hz"/>`,
		network: `<population id="in" component="source" size="1"/><explicitInput target="p[0]" input="noise"/><explicitInput target="p[1]" input="noise"/>
			<projection id="j" presynapticPopulation="in" postsynapticPopulation="p" synapse="s">
			<connection id="0" preCellId="../in[0]" postCellId="../p[0]"/><connection id="1" preCellId="../in[0]" postCellId="../p[1]"/></projection>`,
	}.text(), `component="rod" size="1"`, `component="rod" size="2"`, 1)
	seeds := func(seed, cell string) (own, shared uint64) {
		lems := `<Lems><Include file="net.nml"/><Simulation id="sim" length="10ms" step="0.1ms" target="n" seed="` + seed + `"/></Lems>`
		doc, _, err := nmlcell.Open(vfs.Map{"net.nml": []byte(network), "sim.xml": []byte(lems)}, "sim.xml", nmlcell.Options{Cell: cell})
		if err != nil {
			t.Fatal(err)
		}
		return doc.Events[0].Poisson.Seed, doc.Events[1].Poisson.Seed
	}
	own, shared := seeds("1", "p[0]")
	if again, sharedAgain := seeds("1", "p[0]"); again != own || sharedAgain != shared {
		t.Error("one seed gives two trains")
	}
	if other, otherShared := seeds("2", "p[0]"); other == own || otherShared == shared {
		t.Error("two seeds give one train")
	}
	if neighbour, neighbourShared := seeds("1", "p[1]"); neighbour == own || neighbourShared != shared {
		t.Error("two cells must have their own inputs, and share the spikes of one source")
	}
}
