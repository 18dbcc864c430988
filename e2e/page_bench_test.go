package e2e

import (
	"fmt"
	"strings"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// pageClock notes the times of the first render and of a drop, and each task of over 50 ms.
const pageClock = `
	window.longTasks = [];
	new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((e) => e.duration))).observe({ type: "longtask" });
	new MutationObserver(() => window.readyAt ??= performance.now()).observe(document, { subtree: true, attributeFilter: ["data-ready"] });
	addEventListener("drop", () => window.droppedAt = performance.now(), true);
	window.painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));`

func timedWorkbench(b *testing.B) workbench {
	site, p := browsertest.Site(b), browsertest.NewPage(b)
	p.BeforeLoad(pageClock)
	browsertest.Settle(b)
	w := loadWorkbench(b, p, site)
	w.idle()
	browsertest.Settle(b)
	return w
}

func (w workbench) measure(b *testing.B, unit, expression string, args ...any) {
	b.ReportMetric(browsertest.Eval[float64](w.Page, expression, args...), unit)
}

// BenchmarkPage measures the workbench as a user meets it. Run it with -benchtime 1x.
func BenchmarkPage(b *testing.B) {
	b.Run("start", func(b *testing.B) {
		w := timedWorkbench(b)
		w.measure(b, "poster-ms", `performance.getEntriesByName("first-contentful-paint")[0].startTime`)
		w.measure(b, "live-ms", `readyAt`)
	})

	b.Run("drop-100k", func(b *testing.B) {
		w := timedWorkbench(b)
		w.Run(`window.shown = new Promise((done) => new MutationObserver(() => {
			if ($("#cell .viewer-cell").dataset.segments > 99_000) done(painted());
		}).observe($("#cell"), { subtree: true, attributeFilter: ["data-segments"] }))`)
		w.dropText("large.swc", randomSWC(100_000))
		w.measure(b, "on-screen-ms", `await shown - droppedAt`)
		w.idle()
		browsertest.Settle(b)
		const frames = 60
		w.measure(b, "pan-frame-ms", `await (async (n) => {
			const start = await painted();
			for (let i = 0; i < n; i++) {
				$("#cell .viewer-surface").dispatchEvent(new KeyboardEvent("keydown", { key: i % 8 < 4 ? "ArrowLeft" : "ArrowRight" }));
				await new Promise(requestAnimationFrame);
			}
			return (performance.now() - start) / n;
		})(args[0])`, frames)
	})

	b.Run("tasks-20k", func(b *testing.B) {
		w := timedWorkbench(b)
		w.dropText("large.swc", randomSWC(20_000))
		w.WaitText("#title", "large.swc")
		for _, step := range []struct {
			name string
			do   func()
		}{
			{"run", func() { w.simulate() }},
			{"label", func() { w.click("#tab-labels", "#expression"); w.Keys("(radius-lt (all) 0.5)") }},
			{"discretise", func() { w.click("#tab-cvs"); w.Fill("#policy", "(max-extent 5)") }},
			{"paint", func() { w.click("#tab-biophysics"); w.Select("#paint", "BBP::Ih") }},
			{"rerun", func() { w.simulate() }},
			{"play", func() { w.click("#play"); w.Wait(`parseFloat($("#time").textContent) > 30`); w.Click("#play") }},
		} {
			w.idle()
			browsertest.Settle(b)
			w.Run(`longTasks = []`)
			step.do()
			w.idle()
			browsertest.Settle(b)
			w.measure(b, step.name+"-longest-ms", `Math.max(0, ...longTasks)`)
		}
	})

	b.Run("fifty-loads", func(b *testing.B) {
		w := timedWorkbench(b)
		for i := 1; i <= 100; i++ {
			name := fmt.Sprintf("cell-%d.swc", i)
			w.dropText(name, randomSWC(3000+i))
			w.WaitText("#title", name)
			if w.simulate(); i%25 == 0 {
				b.ReportMetric(w.Memory(), fmt.Sprintf("MB-after-%03d", i))
			}
		}
	})
}

// BenchmarkEmbedding measures the memory of a page as figures come and go.
func BenchmarkEmbedding(b *testing.B) {
	const figures = 20
	var body strings.Builder
	for i := range figures + 1 {
		fmt.Fprintf(&body, `<cablescope-figure id="f%d" src="gallery:branched" style="margin-bottom: 200vh"></cablescope-figure>`, i)
	}
	p := openGuide(b, newHost(b), body.String())
	idleMemory := func() float64 {
		p.Wait(`$$("cablescope-figure >>> iframe").every((f) => f.contentWindow.workers.size === 0)`)
		return p.Memory()
	}
	waitForFigure(p, "f0")
	busy, one := p.Memory(), idleMemory()
	for i := range figures {
		waitForFigure(p, fmt.Sprint("f", i+1))
	}
	all := idleMemory()
	p.Run(`for (const figure of $$("cablescope-figure").slice(1)) figure.remove()`)
	p.Memory() // one collection frees the frames, and the next their programs
	b.ReportMetric(one, "MB-with-one")
	b.ReportMetric(busy-one, "MB/worker")
	b.ReportMetric((all-one)/figures, "MB/figure")
	b.ReportMetric(p.Memory(), "MB-after-removal")
}
