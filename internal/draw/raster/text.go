package raster

import (
	"fmt"
	"math"
	"sync"

	"github.com/srwiley/rasterx"
	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
)

// face is Go Regular, whose letters are about as wide as Helvetica's, for which figures are laid out.
var face = sync.OnceValue(func() *sfnt.Font {
	f, _ := sfnt.Parse(goregular.TTF) // it is part of the program
	return f
})

// text fills the outlines of a line of text. A letter that the font lacks is a box.
func (p *painter) text(e *element, text string) {
	var (
		buffer  sfnt.Buffer
		outline rasterx.Path
		pen     fixed.Point26_6
	)
	size := fixed.Int26_6(64 * p.scale * number(e.style["font-size"]))
	for _, r := range text {
		glyph, _ := face().GlyphIndex(&buffer, r)
		segments, _ := face().LoadGlyph(&buffer, glyph, size, nil)
		for _, s := range segments {
			switch a, b, c := s.Args[0].Add(pen), s.Args[1].Add(pen), s.Args[2].Add(pen); s.Op {
			case sfnt.SegmentOpMoveTo:
				outline.Start(a)
			case sfnt.SegmentOpLineTo:
				outline.Line(a)
			case sfnt.SegmentOpQuadTo:
				outline.QuadBezier(a, b)
			case sfnt.SegmentOpCubeTo:
				outline.CubeBezier(a, b, c)
			}
		}
		advance, _ := face().GlyphAdvance(&buffer, glyph, size, font.HintingNone)
		pen.X += advance
	}
	x, y, degrees := e.number("x"), e.number("y"), 0.0
	_, _ = fmt.Sscanf(e.own["transform"], "translate(%g %g) rotate(%g)", &x, &y, &degrees) // only upright text has one
	before := map[string]float64{"middle": 0.5, "end": 1}[e.style["text-anchor"]] * float64(pen.X) / 64
	var placed rasterx.Path
	outline.AddTo(&rasterx.MatrixAdder{Adder: &placed, M: rasterx.Identity.Translate(p.scale*(e.x+x), p.scale*(e.y+y)).Rotate(degrees*math.Pi/180).Translate(-before, 0)})
	p.paint(e, placed)
}
