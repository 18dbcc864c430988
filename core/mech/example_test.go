package mech_test

import (
	"fmt"
	"log"

	"cablescope/core/mech"
)

func Example() {
	catalogue := mech.Builtin()
	info, err := catalogue.Info("pas/e=-65")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(info.Kind, info.Parameters, info.Globals)

	_, err = catalogue.Info("BBP::NaTa")
	fmt.Println(err)
	// Output:
	// density [{g S/cm2 0.001}] [{e mV -65}]
	// no mechanism "BBP::NaTa"; did you mean "BBP::NaTa_t"?
}

func ExampleCatalogue_Derive() {
	catalogue := mech.Builtin()
	if err := catalogue.Derive("nernst1998", "nernst", map[string]float64{"R": 8.314472, "F": 96485.3415}, nil); err != nil {
		log.Fatal(err)
	}
	info, _ := catalogue.Info("nernst1998/ca")
	fmt.Println(info.Globals[0].Default, info.Ions[0].Name, info.Ions[0].Writes)
	// Output: 8.314472 ca [reversal]
}

func ExampleCatalogue_Add() {
	names, err := mech.Builtin().Add("leak.mod", `
		NEURON { SUFFIX kleak  USEION k READ ek WRITE ik  RANGE g }
		PARAMETER { g = 1e-4 (S/cm2) }
		BREAKPOINT { ik = g*(v - ek) }`)
	fmt.Println(names, err)
	// Output: [kleak] <nil>
}
