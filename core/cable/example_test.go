package cable_test

import (
	"context"
	"fmt"
	"log"

	"cablescope/core/cable"
	"cablescope/core/label"
	"cablescope/core/morph"
)

func Example() {
	var tree morph.SegmentTree
	if _, err := tree.Append(morph.None, morph.Point{Radius: 10}, morph.Point{X: 20, Radius: 10}, 1); err != nil {
		log.Fatal(err)
	}
	m := cable.Model{Scope: label.Bind(morph.New(&tree), nil)}
	m.Decor.Paint(label.All(), cable.Density{Mechanism: cable.Mechanism{Name: "hh"}})
	m.Decor.Place(label.Root(), cable.Pulse(5, 30, 0.2), "step")
	m.Decor.Place(label.Root(), cable.Detector{Threshold: -10}, "spikes")
	m.Probes = []cable.Probe{{Name: "soma", Kind: cable.ProbeVoltage, Locset: label.Root()}}

	var simulator cable.Simulator
	defer simulator.Close()
	result, err := simulator.Run(context.Background(), m, cable.Settings{Duration: 40, Dt: 0.025})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(result.Time), "samples in", result.Traces[0].Unit)
	for _, spike := range result.Spikes {
		fmt.Printf("%.1f ms\n", spike.Time)
	}
	// Output:
	// 1600 samples in mV
	// 6.4 ms
	// 19.4 ms
	// 31.9 ms
}
