package e2e

import (
	"bytes"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"cablescope/internal/testkit/browsertest"
)

const (
	cellReadout = ".viewer-cell .viewer-readout"
	plotReadout = ".viewer-plot .viewer-readout"
)

func TestViewerPointsAndSelects(t *testing.T) {
	p := openViewer(t, "")
	showCell(p, "branched", "segments branches")
	x, y, _ := idDisc(p, 5)
	p.Move(x, y)
	// Segment 5 is all of branch 2, which starts 12.03 µm from the root and is 7.43 µm long.
	for _, want := range []string{"Segment 5, tag 3", "Branch 2", "Position 0.50", "Radius 0.5 µm", "Path distance 15.7", "CV "} {
		p.WaitText(cellReadout, want)
	}
	p.Wait(`last("point") === 5 && $$(".viewer-hover path").length >= 2`) // in both panes
	p.ClickAt(x, y)
	p.Wait(`last("select") === 5 && $$(".viewer-selection circle").length === 2`)
	p.Screenshot("viewer-pointing")
	p.CheckAccessibility()
	p.ClickAt(400, 30)
	p.Wait(`last("select") === -1 && !$(".viewer-selection circle") && $(args[0]).hidden`, cellReadout)

	p.Keys("nnn")
	p.WaitText(cellReadout, "Segment 2,")
	p.Keys("N", chromedp.ModifierShift)
	p.WaitText(cellReadout, "Branch 1")
	p.Keys(kb.Enter)
	p.Wait(`last("select") === 3`)
}

func TestViewerPansZoomsAndTurns(t *testing.T) {
	p := openViewer(t, "")
	showCell(p, "branched", "segments")
	x, y, width := idDisc(p, 2)
	x5, y5, _ := idDisc(p, 5)
	at := func(id int, x, y float64) {
		t.Helper()
		p.Wait(`Math.hypot(disc(args[0])[0] - args[1], disc(args[0])[1] - args[2]) < 2 && Math.abs(disc(args[0])[2] - args[3]) < 0.1`, id, x, y, width)
	}
	p.Drag(300, 100, 260, 130)
	at(2, x-40, y+30)
	if browsertest.Eval[bool](p, `last("select") !== undefined`) {
		t.Error("a drag was taken for a click")
	}
	p.Keys("0")
	at(2, x, y)
	p.Wheel(x, y, -100, false)
	k := math.Exp(0.25)
	at(5, x+k*(x5-x), y+k*(y5-y))
	p.Click(`[aria-label="Fit"]`)
	at(5, x5, y5)

	touch(p, []float64{x - 100, y, x + 100, y}, []float64{x - 110, y, x + 110, y}, []float64{x - 125, y, x + 125, y})
	at(5, x+1.25*(x5-x), y+1.25*(y5-y))
	touch(p, []float64{x, y})
	p.Wait(`last("select") === 2`)

	// Half a turn about the vertical puts the axon on the right.
	p.Click(`[aria-label="Drag to rotate"]`)
	p.Drag(300, 100, 750, 100)
	p.Keys("0")
	p.Wait(`disc(10)[0] > disc(0)[0] && disc(0)[0] > disc(4)[0]`)
	p.Click(`[aria-label="Undo the rotation"]`)
	at(2, x, y)
	p.Keys(kb.ArrowRight)
	at(2, x-48, y)

	p.Run(`fixture.prepare("branched"); fixture.show("segments")`) // an edit keeps the camera
	at(2, x-48, y)
}

func TestEmbeddedViewerLeavesScrollingToThePage(t *testing.T) {
	p := openViewer(t, "?embedded")
	showCell(p, "branched", "segments")
	x, y, _ := idDisc(p, 5)
	p.Wheel(100, y, -20, true)
	p.Wait(`disc(5)[0] > args[0] + 20 && scrollY === 0`, x)
	p.Wait(`!$(".viewer-sheet").style.transform`) // a slow machine slides the old drawing before it makes the new
	x, _, _ = idDisc(p, 5)
	p.Wheel(100, y, 100, false)
	p.Wait(`scrollY > 0`)
	if now, _, _ := idDisc(p, 5); now != x {
		t.Errorf("scrolling moved the cell from %g to %g", x, now)
	}
	p.Wait(`getComputedStyle($(".viewer-surface")).touchAction === "pan-y"`)
}

func TestViewerShowsIDsOnceThereIsRoom(t *testing.T) {
	p := openViewer(t, "")
	showCell(p, [2]int{20_000, 20}, "segments")
	if n := p.Count(".viewer-drawing *"); n > 40 {
		t.Errorf("20,000 segments take %d elements", n)
	}
	p.Run(`fixture.highlight(0); fixture.reveal(0)`)
	p.WaitFor(".viewer-highlight path")
	p.Click(".viewer-cell .viewer-surface")
	p.Keys("+++")
	p.Wait(`$$(".ids text").length > 2 && $(".viewer-sheet").style.transform === ""`)
	p.Screenshot("viewer-zoomed")
}

func TestViewerPlaysValuesAndKeepsTheLastGoodFigure(t *testing.T) {
	p := openViewer(t, "")
	showCell(p, "pyramidal", "values dendrogram")
	p.Run(`fixture.mark({ kind: "clamp", label: "<img src=x>", branch: 0, pos: 0 }); fixture.mark({ kind: "probe", label: "trunk", branch: 123, pos: 0.5 })`)
	p.WaitText(".viewer-marks", "<img src=x>")
	p.Click(".viewer-cell .viewer-surface")
	p.Keys("n")
	p.WaitText(cellReadout, "Voltage 29.")
	before := browsertest.Eval[string](p, `$(".viewer-drawing").innerHTML`)
	p.Run(`fixture.film(300)`)
	p.WaitText(cellReadout, "Voltage −4")
	p.Wait(`$(".viewer-drawing").innerHTML !== args[0]`, before)
	p.Run(`fixture.traces(1000); fixture.cursor(40)`)
	p.Screenshot("viewer-film")
	p.Dark(true)
	p.Wait(`$(".viewer-key").innerHTML.includes("#e6e9ee")`)
	p.Screenshot("viewer-film-dark")

	p.Run(`fixture.mark({ kind: "probe", label: "lost", branch: 999, pos: 0 })`)
	p.Wait(`last("error").includes("lost") && $(".viewer-marks").textContent.includes("trunk")`)
	p.Run(`fixture.release()`)
	p.Wait(`!$(".viewer")`)
}

func TestViewerExportsWhatIsInView(t *testing.T) {
	p := openViewer(t, "")
	p.Resize(600, 900)
	showCell(p, "sphere", "segments")
	width := browsertest.Eval[int](p, `$("#cell").clientWidth`)
	svg := browsertest.Eval[string](p, `(fixture.cellSVG(), svg)`)
	if !strings.HasPrefix(svg, `<svg xmlns="http://www.w3.org/2000/svg"`) || !strings.Contains(svg, "<desc>A cell of 1 segment in 1 branch") {
		t.Errorf("the SVG does not stand alone:\n%s", svg)
	}
	for _, c := range []struct {
		call   string
		height int
	}{{"fixture.cellPNG()", 600}, {"fixture.traces(100); fixture.plotPNG()", 300}} {
		p.Run(`window.png = null; ` + c.call)
		p.Wait(`window.png`)
		image, err := png.Decode(bytes.NewReader(browsertest.Eval[[]byte](p, `btoa(Array.from(png, (b) => String.fromCharCode(b)).join(""))`)))
		if err != nil {
			t.Fatal(err)
		}
		if size := image.Bounds().Size(); size.X != 3*width || size.Y != 3*c.height {
			t.Errorf("%s gave an image of %v", c.call, size)
		}
		if r, g, b, _ := image.At(700, 700).RGBA(); c.height == 600 && [3]uint32{r >> 8, g >> 8, b >> 8} != [3]uint32{0xff, 0xc2, 0xc2} {
			t.Errorf("the soma is drawn in %x %x %x", r>>8, g>>8, b>>8)
		}
	}
}

func TestPlotStreamsReadsOutAndSeeks(t *testing.T) {
	p := openViewer(t, "")
	const level = `[data-series="0 0"] path`
	p.Run(`fixture.traces(250)`)
	p.Wait(`$(args[0]).getBBox().width > 0`, level)
	quarter := browsertest.Eval[float64](p, `$(args[0]).getBBox().width`, level)
	p.Run(`fixture.traces(1000)`)
	p.Wait(`Math.abs($(args[0]).getBBox().width / args[1] - 999 / 249) < 0.01`, level, quarter)

	box := browsertest.Eval[struct{ X, Y, Width float64 }](p, `$(args[0]).getBoundingClientRect().toJSON()`, level)
	x, y := box.X+box.Width*400/999, box.Y
	p.Move(x, y)
	p.WaitText(plotReadout, "<b>level</b> −65 mV")
	p.Wait(`/Time (39.9|40|40.1) ms.*ramp −(19.9|20|20.1) mV.*pool/.test($(args[0]).textContent) && !$(args[0]).textContent.includes("earlier")`, plotReadout)
	p.Wait(`last("series") === 0 && $(".viewer-emphasis").dataset.series === "0 0"`)
	p.ClickAt(x, y)
	p.Wait(`Math.abs(last("seek") - 40) < 0.2`)
	p.Run(`fixture.cursor(40)`)
	p.Wait(`Math.abs($(".viewer-cursor").getBoundingClientRect().x - args[0]) < 2`, x)
	p.Screenshot("viewer-plot")
	p.CheckAccessibility()

	p.Keys(kb.ArrowDown)
	p.Wait(`last("series") === 1`)
	p.Wheel(x, y, -240, false)
	p.Wait(`!$(".viewer-plot svg").textContent.includes("100")`)
	p.Click(`[aria-label="Show the whole plot"]`)
	p.WaitText(".viewer-plot svg", "100")
	p.Move(5, 5)
	p.Run(`fixture.emphasise(1)`)
	p.Wait(`last("series") === -1 && $(".viewer-emphasis").dataset.series === "0 1"`)

	p.Run(`fixture.heatMap()`)
	p.WaitText(".viewer-plot svg", "Rate (Hz)")
	p.Move(740, 750)
	p.WaitText(plotReadout, "Current 2 nAConductance 0.1 S/cm²Rate 55 Hz")
	p.Screenshot("viewer-heat-map")
}
