package model

import (
	"fmt"

	"cablescope/core/cable"
	"cablescope/core/diag"
)

// A Method is a [cable.Method] by name.
type Method string

// The methods.
const (
	FirstOrder  Method = "first-order"
	SecondOrder Method = "second-order"
)

// Check returns an error unless m is one of the methods.
func (m Method) Check() error {
	if m != FirstOrder && m != SecondOrder {
		return fmt.Errorf("there is no method %.40q; use %q, which is Arbor's, or %q", m, FirstOrder, SecondOrder)
	}
	return nil
}

func (d *Document) method() (cable.Method, error) {
	switch d.Method {
	case "", FirstOrder:
		return cable.FirstOrder, nil
	case SecondOrder:
		return cable.SecondOrder, nil
	}
	return 0, diag.Errorf("model-value", d.place("method"), "%v", d.Method.Check())
}
