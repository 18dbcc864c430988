package browsertest

// textFaultsScript lists the texts of the top document that cannot be read where they are.
// A text may be cut short by an ellipsis, or lie in something that scrolls, for both are meant.
const textFaultsScript = `(() => {
	const faults = [], walker = document.createTreeWalker($("#app") ?? document.createElement("p"), NodeFilter.SHOW_TEXT);
	const range = document.createRange(), slack = 2;
	for (let node; (node = walker.nextNode()); ) {
		const text = node.data.trim(), parent = node.parentElement;
		if (!text || parent.closest("svg, select, textarea, style, .unseen, .untitled, .viewer") || !parent.checkVisibility()) continue;
		range.selectNodeContents(node);
		const box = range.getBoundingClientRect(), lines = new Set([...range.getClientRects()].map((r) => Math.round(r.top))).size;
		const say = (fault) => faults.push(JSON.stringify(text.slice(0, 60)) + " in " + parent.localName + "." + parent.className + " " + fault);
		if (!text.includes("\n") && lines > 2 && text.length / lines < 4) say("has collapsed to " + lines + " lines");
		for (let e = parent; e.id !== "app"; e = e.parentElement) {
			const style = getComputedStyle(e), room = e.getBoundingClientRect();
			if (style.display === "inline" || style.display === "contents") continue;
			if (style.textOverflow === "ellipsis") {
				if (room.width < Math.min(box.width, 24) - slack) say("has no room");
				break;
			}
			if (/auto|scroll/.test(style.overflowX) && e.id !== "panel" && !e.matches(".dialog > .blocks")) break;
			const spills = box.left < room.left - slack || box.right > room.right + slack ||
				e.matches(".notice, td, th, button, .field, .card") && (box.top < room.top - slack || box.bottom > room.bottom + slack);
			if (spills) say("overflows " + e.localName + "." + e.className);
			if (spills || /absolute|fixed/.test(style.position)) {
				if (!spills && (box.left < -slack || box.right > innerWidth + slack)) say("is outside the window");
				break;
			}
		}
	}
	return faults;
})()`

// TextFaults lists the workbench's texts that overflow their box, or have collapsed to a few letters a line.
func (p *Page) TextFaults() []string {
	p.t.Helper()
	return Eval[[]string](p, textFaultsScript)
}

// CheckText fails the test for each of [Page.TextFaults].
func (p *Page) CheckText() {
	p.t.Helper()
	for _, fault := range p.TextFaults() {
		p.t.Errorf("the text %s", fault)
	}
}
