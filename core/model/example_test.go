package model_test

import (
	"context"
	"fmt"
	"log"
	"testing/fstest"

	"cablescope/core/model"
)

func Example() {
	files := fstest.MapFS{
		"cell.swc": {Data: []byte("1 1 0 0 0 10 -1\n2 3 10 0 0 1 1\n3 3 110 0 0 1 2\n")},
		"decor.acc": {Data: []byte(`(decor
			(paint (region "soma") (density (mechanism "hh")))
			(place (root) (current-clamp (envelope-pulse 5 40 0.2) 0 0) "step")
			(place (root) (threshold-detector -10) "spike"))`)},
		"model.json": {Data: []byte(`{"version": 1, "morphology": {"file": "cell.swc"},
			"decor": {"file": "decor.acc"}, "duration": 50}`)},
	}
	ctx := context.Background()
	m, err := model.Open(ctx, "model.json", model.Options{Files: files})
	if err != nil {
		log.Fatal(err)
	}
	defer m.Close()
	fmt.Println(m.Labels.Names())

	for _, m.Settings.Duration = range []float64{50, 10} {
		result, err := m.Run(ctx)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(len(result.Spikes), "in", m.Settings.Duration, "ms")
	}
	// Output:
	// [apic axon dend soma]
	// 3 in 50 ms
	// 1 in 10 ms
}
