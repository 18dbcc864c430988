package cv_test

import (
	"fmt"
	"log"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
)

func Example() {
	var tree morph.SegmentTree
	soma, _ := tree.Append(morph.None, morph.Point{Radius: 10}, morph.Point{X: 20, Radius: 10}, 1)
	tree.Append(soma, morph.Point{X: 20, Radius: 1}, morph.Point{X: 80, Radius: 1}, 3)

	policy := cv.Replace(cv.MaxExtent(30, label.Tag(3), cv.NoFlags), cv.Single(label.Tag(1)))
	layout, err := cv.Discretise(policy, cv.Cell{Scope: label.Bind(morph.New(&tree), nil)})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(policy)
	for i := range layout.Len() {
		fmt.Println("CV", i, "has parent", layout.Parent(i), "and cables", layout.Cables(i))
	}
	// Output:
	// (replace (max-extent 30 (tag 3)) (single (tag 1)))
	// CV 0 has parent -1 and cables [{0 0 0.25}]
	// CV 1 has parent 0 and cables [{0 0.25 0.625}]
	// CV 2 has parent 1 and cables [{0 0.625 1}]
}
