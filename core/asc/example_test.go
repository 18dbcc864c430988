package asc_test

import (
	"fmt"

	"cablescope/core/asc"
)

func Example() {
	cell, err := asc.Read("cell.asc", []byte(`
("CellBody" (CellBody) (5 0 0 0) (0 5 0 0) (-5 0 0 0) (0 -5 0 0))
((Dendrite) (6 0 0 2) (26 0 0 1) Normal)`))
	if err != nil {
		panic(err)
	}
	for b := range cell.Morphology.NumBranches() {
		fmt.Println("branch", b, "is", cell.Morphology.BranchLength(b), "µm long")
	}
	// Output:
	// branch 0 is 5 µm long
	// branch 1 is 5 µm long
	// branch 2 is 20 µm long
}
