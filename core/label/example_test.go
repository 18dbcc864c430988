package label_test

import (
	"fmt"
	"log"

	"cablescope/core/label"
	"cablescope/core/morph"
)

func Example() {
	var tree morph.SegmentTree
	soma, _ := tree.Append(morph.None, morph.Point{Radius: 5}, morph.Point{X: 10, Radius: 5}, 1)
	tree.Append(soma, morph.Point{X: 10, Radius: 1}, morph.Point{X: 100, Radius: 0}, 3)

	var labels label.Dict
	labels.SetRegion("dend", label.Tag(3))
	thin, err := label.ParseRegion(`(radius-lt "dend" 0.5)`)
	if err != nil {
		log.Fatal(err)
	}

	cables, err := label.Bind(morph.New(&tree), &labels).Cables(thin)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(thin, "is", cables)
	// Output: (radius-lt (region "dend") 0.5) is [{0 0.55 1}]
}
