package figure_test

import (
	"fmt"
	"log"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
)

func ballAndStick() *morph.Morphology {
	var tree morph.SegmentTree
	soma, err := tree.Append(morph.None, morph.Point{X: -10, Radius: 5}, morph.Point{Radius: 5}, 1)
	if err == nil {
		_, err = tree.Append(soma, morph.Point{Radius: 1}, morph.Point{X: 100, Radius: 1}, 3)
	}
	if err != nil {
		log.Fatal(err)
	}
	return morph.New(&tree)
}

func Example() {
	svg, err := figure.Cell(ballAndStick(), figure.Options{
		Title: "Ball and stick",
		Views: []figure.View{figure.Segments, figure.Branches},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Split(svg, "\n")[1])
	// Output: <title>Ball and stick</title>
}

func ExampleScene_Pick() {
	scene, err := figure.NewScene(ballAndStick(), figure.Segments, figure.Options{})
	if err != nil {
		log.Fatal(err)
	}
	camera := figure.Camera{Width: 400, Height: 200, X: 40, Scale: 2}
	if hit, ok := scene.Pick(camera, 200, 105, 8); ok {
		fmt.Printf("segment %d, %.0f µm from the root\n", hit.Segment, hit.Distance)
	}
	// Output: segment 1, 50 µm from the root
}

func ExamplePlot() {
	svg := figure.Plot{
		X:      figure.Axis{Label: "Time", Unit: "ms"},
		Y:      figure.Axis{Label: "Voltage", Unit: "mV"},
		Series: []figure.Series{{Name: "soma", X: []float64{0, 1, 2}, Y: []float64{-65, 30, -70}}},
	}.SVG()
	fmt.Println(strings.Split(svg, "\n")[1])
	// Output: <title>Voltage (mV) against Time (ms)</title>
}
