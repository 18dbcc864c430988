package acc_test

import (
	"fmt"

	"cablescope/core/acc"
)

func Example() {
	c, err := acc.Parse("decor.acc", `(arbor-component (meta-data (version "0.1-dev"))
	  (decor (default (membrane-potential -70)) (paint (tag 1) (density (mechanism "hh")))))`)
	if err != nil {
		panic(err)
	}
	fmt.Println(acc.FormatDecor(*c.Decor))
	// Output:
	// (decor
	//   (default (membrane-potential -70 (scalar 1)))
	//   (paint (tag 1) (density (mechanism "hh"))))
}
