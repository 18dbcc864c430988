package e2e

import (
	"testing"

	"cablescope/internal/testkit/browsertest"
)

func TestWorkbenchMainJobInWebKit(t *testing.T) {
	site, d := browsertest.Site(t), browsertest.NewWebKit(t)
	doMainJob(t, d, site, "webkit")
}

func TestAnEmbeddedFigureInWebKit(t *testing.T) {
	h := newHost(t)
	h.files.Store("guide/cell.swc", forkSWC)
	d := browsertest.NewWebKit(t)
	d.Go(h.page(`<cablescope-figure id="f" src="cell.swc" view="segments branches"></cablescope-figure>`))
	d.Wait(`detail("f", "ready") && $(args[0])`, inFigure("f", ".viewer-drawing path"))
	d.Wait(`$("#f >>> iframe").offsetHeight > 200 && $("#f >>> iframe").checkVisibility({ opacityProperty: true, visibilityProperty: true })`)
	d.Click(inFigure("f", ".viewer-surface"))
	d.Eval(nil, `$("#f").setAttribute("view", "dendrogram")`)
	d.Wait(`$(args[0])`, inFigure("f", `.viewer-pane[data-view="dendrogram"] .viewer-drawing path`))
}
