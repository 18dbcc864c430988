package draw

import (
	"cmp"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"cablescope/core/figure"
	"cablescope/core/morph"
	"cablescope/internal/analysis/measure"
	"cablescope/internal/base/numeral"
	"cablescope/internal/base/svg"
)

// The size of a cell's picture on a sheet, in pixels, with its scale bar.
const pictureWidth, pictureHeight, barHeight = 200.0, 170.0, 16.0

// A Picture is a small drawing of one cell of many.
type Picture struct {
	Elements string  // of SVG, drawn here
	Scale    float64 // pixels per µm
	Fit      float64 // the scale at which the cell fills the picture
	Tags     []figure.TagColor
}

// NewPicture draws a cell at a scale, or for 0 as large as fits.
func NewPicture(m *morph.Morphology, scale float64) (Picture, error) {
	scene, camera, err := small(m, pictureWidth, pictureHeight-barHeight)
	if err != nil {
		return Picture{}, err
	}
	p := Picture{Scale: cmp.Or(scale, camera.Scale), Fit: camera.Scale, Tags: scene.TagColors()}
	camera.Scale = p.Scale
	const grey = "#727a85" // legible in both themes
	length := roundLength(70 / p.Scale)
	var w svg.Writer
	w.Printf("%<g %>", svg.Markup(scene.Draw(camera)), svg.Font)
	w.Rect(4, pictureHeight-8, length*p.Scale, 1.5, grey)
	w.Printf(`<text x="%" y="%" font-size="10" fill="%">% µm</text></g>`+"\n", 9+length*p.Scale, pictureHeight-4, grey, numeral.Plain(length))
	p.Elements = w.String()
	return p, nil
}

// roundLength returns the greatest 1, 2 or 5 times a power of ten that is at most x.
func roundLength(x float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(x)))
	for _, factor := range []float64{5, 2} {
		if factor*power <= x {
			return factor * power
		}
	}
	return power
}

// SVG returns the picture as an element that scales to its place.
func (p Picture) SVG() string {
	return fmt.Sprintf(`<svg viewBox="0 0 %g %g">%s</svg>`, pictureWidth, pictureHeight, p.Elements)
}

// An Entry is one file on a sheet. A failure has no picture.
type Entry struct {
	measure.Report
	Picture Picture
}

// CommonScale returns the scale at which every cell fits its picture, or 0 if there are none.
func CommonScale(entries []Entry) (scale float64) {
	for _, e := range entries {
		if fit := e.Picture.Fit; fit > 0 && (scale == 0 || fit < scale) {
			scale = fit
		}
	}
	return scale
}

// Orders lists what a sheet can be sorted by.
func Orders() []string {
	return append([]string{"file", "health"}, measure.Keys(measure.CellColumns)...)
}

// Sort orders entries by one of [Orders]: names from A, and the rest from the greatest or
// the worst. Reversed or not, an entry that lacks the measure comes last.
func Sort(entries []Entry, key string, reverse bool) {
	value := func(*measure.Report) float64 { return 0 }
	if c, ok := measure.Find(measure.CellColumns, key); ok {
		value = c.Of
	} else if key == "health" {
		value = func(r *measure.Report) float64 {
			if r.Error != "" {
				return math.Inf(1)
			}
			return float64(len(r.Problems))
		}
	}
	slices.SortStableFunc(entries, func(a, b Entry) int {
		x, y := value(&a.Report), value(&b.Report)
		order := cmp.Or(cmp.Compare(y, x), cmp.Compare(strings.ToLower(a.File), strings.ToLower(b.File)))
		if reverse && math.IsNaN(x) == math.IsNaN(y) {
			return -order
		}
		return order
	})
}

// Caption gives an entry's chief measures, in a line.
func (e *Entry) Caption() string {
	if e.Totals == nil {
		return ""
	}
	t := e.Totals[0]
	if t.Sections == 0 {
		return "No neurites"
	}
	return numeral.Measure(t.Length) + " µm, " + numeral.Count(t.Stems, "stem", "stems") + ", " + numeral.Count(t.Tips, "tip", "tips")
}

// Sheet draws entries in a grid, each with its name, chief measures and health, as an SVG document.
func Sheet(entries []Entry, title string) string {
	const (
		margin, gap, line = 20.0, 16.0, 14.0
		notes             = 3 // lines of health
		pitchX, pitchY    = pictureWidth + gap, pictureHeight + (2+notes)*line + gap
		ink, muted, amber = "#1c2128", "#59626e", "#9a5b00"
	)
	columns := max(2, min(len(entries), int(math.Ceil(math.Sqrt(float64(len(entries))*0.8))), 8)) // about as tall as a page
	rows := (len(entries) + columns - 1) / columns
	width, top := 2*margin+float64(columns)*pitchX-gap, margin+46
	var w svg.Writer
	w.Open(width, top+float64(rows)*pitchY, title, "A sheet of "+numeral.Count(len(entries), "file", "files")+", each with its cell in the xy plane.", "#ffffff")
	w.Printf(`<text x="%" y="%" font-size="15" fill="%">%</text>`+"\n", margin, margin+12, ink, svg.Shorten(title, 0.75*width))
	x := margin
	for _, tag := range sharedTags(entries) {
		if x+svg.Width(tag.Name)+17 > width {
			break
		}
		w.Rect(x, margin+26, 12, 8, tag.Color)
		w.Text(x+17, margin+30, svg.Start, muted, tag.Name)
		x += svg.Width(tag.Name) + 31
	}
	for i, e := range entries {
		w.Clip(margin+float64(i%columns)*pitchX, top+float64(i/columns)*pitchY, pictureWidth, pitchY)
		w.Rect(0, 0, pictureWidth, 0.75, "#d5d9df")
		w.Printf(`%<g font-size="11">`, svg.Markup(e.Picture.Elements))
		room, y := pictureWidth*svg.FontSize/11, pictureHeight+line*0.7
		write := func(colour string, lines ...string) {
			for _, text := range lines {
				w.Text(0, y, svg.Start, colour, text)
				y += line
			}
		}
		write(ink, svg.Shorten(path.Base(e.File), room-svg.FontSize))
		if e.Error != "" {
			y = pictureHeight / 4
			write("#b3261e", wrap("Not read: "+e.Error, room, 8)...)
		} else {
			write(muted, e.Caption())
			problems := e.Problems
			if more := len(problems) - notes; more > 0 {
				problems = append(slices.Clone(problems[:notes-1]), fmt.Sprintf("%s, and %d more", problems[notes-1], more))
			}
			write(amber, problems...)
		}
		w.Printf("</g>")
		w.Close()
	}
	w.Close()
	return w.String()
}

// sharedTags lists the tags whose colours mean the same in every picture.
func sharedTags(entries []Entry) (tags []figure.TagColor) {
	const lastFixed = 10 // any other borrows a colour that its cell does not use
	for _, e := range entries {
		for _, tag := range e.Picture.Tags {
			if tag.Tag >= 0 && tag.Tag <= lastFixed && !slices.Contains(tags, tag) {
				tags = append(tags, tag)
			}
		}
	}
	slices.SortFunc(tags, func(a, b figure.TagColor) int { return cmp.Compare(a.Tag, b.Tag) })
	return tags
}

// wrap breaks text into at most so many lines of a width, and cuts the last short.
func wrap(text string, width float64, most int) (lines []string) {
	for _, word := range strings.Fields(text) {
		if n := len(lines); n > 0 && (n == most || svg.Width(lines[n-1]+" "+word) < width) {
			lines[n-1] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i := range lines {
		if svg.Width(lines[i]) >= width {
			lines[i] = svg.Shorten(lines[i], width-svg.FontSize)
		}
	}
	return lines
}
