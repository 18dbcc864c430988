package swc_test

import (
	"fmt"

	"cablescope/core/swc"
)

func Example() {
	file, err := swc.Parse("cell.swc", []byte(`# A soma and one dendrite
1 1  0 0 0 5 -1
3 3 30 0 0 1  2
2 3 10 0 0 1  1
`))
	if err != nil {
		panic(err)
	}
	for _, mode := range []swc.Mode{swc.Auto, swc.Allen, swc.Arbor} {
		cell, err := file.Cell(swc.Options{Mode: mode})
		if err != nil {
			fmt.Println(mode, "refuses")
			continue
		}
		fmt.Println(mode, cell.Morphology.NumSegments(), "segments")
		for _, d := range cell.Diagnostics {
			fmt.Println(" ", d.Pos, d.Code)
		}
	}
	// Output:
	// auto 3 segments
	//   cell.swc:3 swc-reordered
	// allen 2 segments
	// arbor refuses
}
