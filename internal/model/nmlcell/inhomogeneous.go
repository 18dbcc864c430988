package nmlcell

import (
	"errors"
	"fmt"
	"math"

	"cablescope/core/label"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/format/nml"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/lems"
)

// inhomogeneous returns a variableParameter's value, in SI units, as a scale expression.
func (c *converter) inhomogeneous(variable *xmldoc.Element) (label.Scale, error) {
	e := variable.Child("inhomogeneousValue")
	if e == nil {
		return label.Scale{}, variable.Errorf("nml-attribute", "%v has no <inhomogeneousValue>", variable)
	}
	group, parameter := c.findParameter(e.Attr("inhomogeneousParameter"), variable.Attr("segmentGroup"))
	if parameter == nil {
		return label.Scale{}, e.Errorf("nml-undefined", "no group has the inhomogeneousParameter %.80q", e.Attr("inhomogeneousParameter"))
	}
	position, err := c.position(group, parameter)
	if err != nil {
		return label.Scale{}, err
	}
	value, err := lems.Formula(e.Attr("value"), func(name string) (*ir.Expr, error) {
		if name != parameter.Attr("variable") {
			return nil, fmt.Errorf("nothing defines %.80q; the variable of %v is %q", name, parameter, parameter.Attr("variable"))
		}
		return position, nil
	})
	var w scaleWriter
	var scale label.Scale
	if err == nil {
		scale = w.write(value)
		err = w.err
	}
	if err != nil {
		return label.Scale{}, e.Errorf("nml-formula", "in %.120q: %v", e.Attr("value"), err)
	}
	return scale, nil
}

// findParameter finds an inhomogeneousParameter, in the preferred group if that has it.
func (c *converter) findParameter(id, preferred string) (group *nml.Group, parameter *xmldoc.Element) {
	for _, g := range c.shape.Groups {
		for _, e := range g.Element.All("inhomogeneousParameter") {
			if e.ID() == id && (parameter == nil || g.Element.ID() == preferred) {
				group, parameter = g, e
			}
		}
	}
	return group, parameter
}

// position returns an inhomogeneousParameter in terms of the path length from the root. It may be moved so
// that the group's nearest point is at translationStart, and stretched so that its farthest is at normalizationEnd.
func (c *converter) position(group *nml.Group, e *xmldoc.Element) (*ir.Expr, error) {
	if metric := e.Attr("metric"); metric != "Path Length from root" {
		return nil, e.Errorf("nml-unsupported", `the metric %.80q of %v is not supported; NeuroML has only "Path Length from root"`, metric, e)
	}
	nearest, farthest := math.Inf(1), 0.0
	for _, i := range group.Members {
		nearest = min(nearest, c.shape.Tree.Distance(c.shape.Locate(i, 0)))
		farthest = max(farthest, c.shape.Tree.Distance(c.shape.Locate(i, 1)))
	}
	origin, start, stretch := 0.0, 0.0, 1.0
	var err error
	if proximal := e.Child("proximal"); proximal != nil {
		if start, err = proximal.Number("translationStart"); err != nil {
			return nil, err
		}
		origin = min(nearest, farthest)
	}
	if distal := e.Child("distal"); distal != nil && farthest > origin {
		end, err := distal.Number("normalizationEnd")
		if err != nil {
			return nil, err
		}
		stretch = (end - start) / (farthest - origin)
	}
	distance := ir.Var(ir.Symbol{Quantity: ir.Scratch, Name: "distance"})
	return ir.Add(ir.Mul(ir.Sub(distance, ir.Const(origin)), ir.Const(stretch)), ir.Const(start)), nil
}

// A scaleWriter spells a graph, whose one variable is the distance from the root, as a scale expression.
type scaleWriter struct {
	terms int
	err   error
}

// maxTerms bounds a scale expression, which repeats whatever the graph shares.
const maxTerms = 2000

func (w *scaleWriter) fail(cause string) label.Scale {
	if w.err == nil {
		w.err = errors.New(cause)
	}
	return label.Scalar(0)
}

var (
	scaleFunctions = map[ir.Op]func(label.Scale) label.Scale{ir.OpExp: label.Exp, ir.OpLog: label.Log}
	scaleOperators = map[ir.Op]func(a, b label.Scale) label.Scale{ir.OpAdd: label.Add, ir.OpSub: label.Sub, ir.OpMul: label.Mul, ir.OpDiv: label.Div}
)

func (w *scaleWriter) write(e *ir.Expr) label.Scale {
	switch w.terms++; {
	case w.terms > maxTerms:
		return w.fail(fmt.Sprintf("the expression has more than %d terms, which is the limit", maxTerms))
	case e.Op == ir.OpConst && (math.IsNaN(e.Value) || math.IsInf(e.Value, 0)):
		return w.fail("a part of the expression is not a finite number")
	case e.Op == ir.OpConst:
		return label.Scalar(e.Value)
	case e.Op == ir.OpVar:
		return label.Distance(1, label.Root())
	}
	a, b := e.Args[0], e.Args[min(1, len(e.Args)-1)]
	switch e.Op {
	case ir.OpExp, ir.OpLog:
		return scaleFunctions[e.Op](w.write(a))
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv:
		return scaleOperators[e.Op](w.write(a), w.write(b))
	case ir.OpNeg:
		return label.Mul(label.Scalar(-1), w.write(a))
	case ir.OpLess:
		return label.StepLeft(w.write(ir.Sub(b, a)))
	case ir.OpLessEq:
		return label.StepRight(w.write(ir.Sub(b, a)))
	case ir.OpAbs:
		return w.write(ir.Mul(a, ir.Sub(ir.Less(ir.Zero, a), ir.Less(a, ir.Zero))))
	case ir.OpSqrt:
		return w.write(ir.Exp(ir.Mul(ir.Const(0.5), ir.Log(a))))
	case ir.OpPow:
		return w.write(ir.Exp(ir.Mul(b, ir.Log(a))))
	}
	return w.fail("a density along the cell can use arithmetic, powers, exp, log, sqrt, abs, H and the hyperbolic functions, and no others")
}
