package draw

import "cablescope/core/figure"

// Curve plots a function of a length, from 0 to reach in µm.
func Curve(along string, reach float64, name, unit string, f func(x float64) float64) figure.Plot {
	const points = 200
	var line figure.Series
	for i := range points + 1 {
		x := reach * float64(i) / points
		line.X, line.Y = append(line.X, x), append(line.Y, f(x))
	}
	return figure.Plot{X: figure.Axis{Label: along, Unit: "µm"}, Y: figure.Axis{Label: name, Unit: unit}, Series: []figure.Series{line}}
}
