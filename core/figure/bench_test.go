package figure_test

import (
	"fmt"
	"math"
	"testing"

	"cablescope/core/figure"
	"cablescope/internal/testkit/randcell"
)

func BenchmarkScene(b *testing.B) {
	for _, size := range [][2]int{{20_000, 20}, {100_000, 20}, {100_000, 2}} {
		m := randcell.Arbour(size[0], size[1])
		o := figure.Options{CVs: discretise(b, m, "(max-extent 10)"), Values: &figure.Field{}}
		for i := range o.CVs.Len() {
			for _, c := range o.CVs.Cables(i) {
				o.Values.Cables, o.Values.Values = append(o.Values.Cables, c), append(o.Values.Values, m.Distance(c.Mid()))
			}
		}
		name := fmt.Sprintf("%d-segments-%d-branches/", size[0], m.NumBranches())
		b.Run(name+"project", func(b *testing.B) {
			for b.Loop() {
				scene(b, m, figure.Segments, o)
			}
		})
		for _, view := range []figure.View{figure.Segments, figure.CVs, figure.Values, figure.Dendrogram} {
			s := scene(b, m, view, o)
			c := s.Fit(1200, 600)
			c.Grain = 0.8
			b.Run(name+string(view), func(b *testing.B) {
				var size int
				for b.Loop() {
					size = len(s.Draw(c)) + len(s.Marks(c)) + len(s.Key(c))
				}
				b.ReportMetric(float64(size)/1000, "kB")
			})
		}
	}
}

func BenchmarkTrace(b *testing.B) {
	s := figure.Series{X: make([]float64, 1_000_000), Y: make([]float64, 1_000_000)}
	for i := range s.X {
		s.X[i], s.Y[i] = float64(i)*0.025, math.Sin(float64(i)/300)
	}
	for b.Loop() {
		figure.Plot{Series: []figure.Series{s}}.SVG()
	}
}
