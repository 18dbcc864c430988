// Package raster turns this program's own SVG into a PNG image, where there is no
// browser to do it. It knows the elements that package svg writes, and no others.
package raster

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"maps"
	"math"
	"strconv"
	"strings"

	"github.com/srwiley/rasterx"
	"golang.org/x/image/math/fixed"
)

// mostPixels bounds an image, which takes four bytes for each, and as many again to draw.
const mostPixels = 100e6

// PNG draws a figure with so many pixels of the image for each of its own.
func PNG(svg string, scale float64) ([]byte, error) {
	p := painter{scale: scale}
	decoder := xml.NewDecoder(strings.NewReader(svg))
	stack := []element{{style: map[string]string{"fill": "#000000"}, opacity: 1}}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) && p.image != nil {
			break
		} else if err != nil {
			return nil, fmt.Errorf("the figure cannot be drawn: %w", err)
		}
		switch t := token.(type) {
		case xml.StartElement:
			e := stack[len(stack)-1].child(t)
			if err := p.draw(&e); err != nil {
				return nil, err
			}
			stack = append(stack, e)
		case xml.CharData:
			if e := &stack[len(stack)-1]; e.name == "text" {
				p.text(e, string(t))
			}
		case xml.EndElement:
			stack = stack[:len(stack)-1]
		}
	}
	var out bytes.Buffer
	err := png.Encode(&out, p.image)
	return out.Bytes(), err
}

// An element has its own attributes, and what it inherits.
type element struct {
	name       string
	own, style map[string]string
	opacity    float64
	x, y       float64         // the origin, in the figure's pixels
	clip       image.Rectangle // in the image's
}

func (e element) child(start xml.StartElement) element {
	e.name, e.own, e.style = start.Name.Local, map[string]string{}, maps.Clone(e.style)
	for _, a := range start.Attr {
		e.own[a.Name.Local] = a.Value
	}
	maps.Copy(e.style, e.own)
	e.opacity *= number(cmp.Or(e.own["opacity"], "1"))
	return e
}

func number(text string) float64 {
	x, _ := strconv.ParseFloat(text, 64)
	return x
}

func (e *element) number(name string) float64 { return number(e.own[name]) }

// colour returns the fill or the stroke, or nil for none.
func (e *element) colour(name string) color.Color {
	rgb, err := strconv.ParseUint(strings.TrimPrefix(e.style[name], "#"), 16, 24)
	if err != nil {
		return nil
	}
	return color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), uint8(255 * e.opacity)}
}

type painter struct {
	image *image.RGBA
	scale float64
}

func (p *painter) draw(e *element) error {
	k := p.scale
	x, y, width, height := k*(e.x+e.number("x")), k*(e.y+e.number("y")), k*e.number("width"), k*e.number("height")
	var path rasterx.Path
	switch e.name {
	case "svg":
		box := image.Rect(int(math.Round(x)), int(math.Round(y)), int(math.Round(x+width)), int(math.Round(y+height)))
		if p.image == nil {
			if !(width >= 1 && height >= 1 && width*height <= mostPixels) {
				return fmt.Errorf("an image cannot have %.0f by %.0f pixels: the limit is %.0f million; change the size or the resolution", width, height, mostPixels/1e6)
			}
			p.image, e.clip = image.NewRGBA(box), box
		}
		e.x, e.y, e.clip = x/k, y/k, e.clip.Intersect(box)
	case "rect":
		rasterx.AddRoundRect(x, y, x+width, y+height, k*e.number("rx"), k*e.number("rx"), 0, rasterx.RoundGap, &path)
	case "circle":
		rasterx.AddCircle(k*(e.x+e.number("cx")), k*(e.y+e.number("cy")), k*e.number("r"), &path)
	case "path":
		path = p.parsePath(e)
	}
	p.paint(e, path)
	return nil
}

// parsePath reads the commands M, l, a and z.
func (p *painter) parsePath(e *element) (path rasterx.Path) {
	words := strings.Fields(strings.NewReplacer("M", " M ", "l", " l ", "a", " a ", "z", " z ", "-", " -").Replace(e.own["d"]))
	var x, y float64
	var command string
	next := func() (value float64) {
		if len(words) > 0 {
			value, words = number(words[0]), words[1:]
		}
		return value
	}
	for len(words) > 0 {
		if words[0][0] >= 'A' {
			command, words = words[0], words[1:]
		}
		switch k := p.scale; command {
		case "M":
			x, y = k*(e.x+next()), k*(e.y+next())
			path.Start(rasterx.ToFixedP(x, y))
		case "a":
			arc := []float64{k * next(), k * next(), next(), next(), next(), x + k*next(), y + k*next()}
			if arc[0] > 0 && arc[1] > 0 && (arc[5] != x || arc[6] != y) {
				cx, cy := rasterx.FindEllipseCenter(&arc[0], &arc[1], arc[2]*math.Pi/180, x, y, arc[5], arc[6], arc[4] == 0, arc[3] == 0)
				rasterx.AddArc(arc, cx, cy, x, y, &path)
			}
			x, y = arc[5], arc[6]
			path.Line(rasterx.ToFixedP(x, y))
		case "z":
			path.Stop(true)
			command = "l"
		default:
			x, y = x+k*next(), y+k*next()
			path.Line(rasterx.ToFixedP(x, y))
		}
	}
	return path
}

// paint fills and strokes a path. The rasteriser's work grows with its area, so it is given only the path's bounds.
func (p *painter) paint(e *element, path rasterx.Path) {
	width := p.scale * number(cmp.Or(e.style["stroke-width"], "1"))
	var b bounds
	path.AddTo(&b)
	box := b.Inset(-int(width) - 2).Intersect(e.clip)
	if len(path) == 0 || box.Empty() {
		return
	}
	part := p.image.SubImage(box).(*image.RGBA)
	part.Rect = box.Sub(box.Min)
	scanner := rasterx.NewScannerGV(box.Dx(), box.Dy(), part, part.Rect)
	shift := rasterx.Identity.Translate(-float64(box.Min.X), -float64(box.Min.Y))
	if fill := e.colour("fill"); fill != nil {
		filler := rasterx.NewFiller(box.Dx(), box.Dy(), scanner)
		filler.SetColor(fill)
		path.AddTo(&rasterx.MatrixAdder{Adder: filler, M: shift})
		filler.Draw()
		filler.Clear()
	}
	stroke := e.colour("stroke")
	if stroke == nil || width <= 0 {
		return
	}
	var dashes []float64
	for dash := range strings.FieldsSeq(e.style["stroke-dasharray"]) {
		dashes = append(dashes, p.scale*number(dash))
	}
	end := rasterx.ButtCap
	if e.style["stroke-linecap"] == "round" {
		end = rasterx.RoundCap
	}
	dasher := rasterx.NewDasher(box.Dx(), box.Dy(), scanner)
	dasher.SetStroke(fixed.Int26_6(64*width), 4<<6, end, end, rasterx.RoundGap, rasterx.Round, dashes, 0)
	dasher.SetColor(stroke)
	path.AddTo(&rasterx.MatrixAdder{Adder: &dotted{Adder: dasher}, M: shift})
	dasher.Draw()
}

// dotted gives a line with no length a little, so that its round ends make a dot, as they do in SVG.
type dotted struct {
	rasterx.Adder
	start fixed.Point26_6
	moved bool
}

func (d *dotted) Start(a fixed.Point26_6) { d.start, d.moved = a, false; d.Adder.Start(a) }

func (d *dotted) Line(b fixed.Point26_6) {
	if !d.moved && b == d.start {
		b.X += 4
	}
	d.moved = true
	d.Adder.Line(b)
}

// bounds is a [rasterx.Adder] that finds the pixels that hold a path's points.
type bounds struct{ image.Rectangle }

func (b *bounds) add(points ...fixed.Point26_6) {
	for _, p := range points {
		b.Rectangle = b.Union(image.Rect(p.X.Floor(), p.Y.Floor(), p.X.Floor()+1, p.Y.Floor()+1))
	}
}

func (b *bounds) Start(p fixed.Point26_6)            { b.add(p) }
func (b *bounds) Line(p fixed.Point26_6)             { b.add(p) }
func (b *bounds) QuadBezier(p, q fixed.Point26_6)    { b.add(p, q) }
func (b *bounds) CubeBezier(p, q, r fixed.Point26_6) { b.add(p, q, r) }
func (b *bounds) Stop(bool)                          {}
