package browsertest

import (
	"fmt"
	"os"
	"os/exec"
	"sync"

	"github.com/chromedp/chromedp"
)

// axeSource reads axe-core, installing the JavaScript tools if they are absent.
var axeSource = sync.OnceValues(func() ([]byte, error) {
	path := Path("node_modules/axe-core/axe.min.js")
	if _, err := os.Stat(path); err != nil {
		cmd := exec.Command("npm", "ci", "--no-audit", "--no-fund")
		cmd.Dir = root()
		if out, err := cmd.CombinedOutput(); err != nil {
			return nil, fmt.Errorf("the accessibility tests need Node.js and npm, to install axe-core: %w\n%s", err, out)
		}
	}
	return os.ReadFile(path)
})

// CheckAccessibility fails the test for each serious or critical fault that axe-core finds.
func (p *Page) CheckAccessibility() {
	p.t.Helper()
	source, err := axeSource()
	if err != nil {
		p.t.Fatal(err)
	}
	if !Eval[bool](p, `"axe" in window`) {
		p.Do(chromedp.Evaluate[chromedp.Void](string(source)))
	}
	faults := Eval[[]string](p, `(await axe.run({ iframes: false })).violations
		.filter((v) => v.impact === "serious" || v.impact === "critical")
		.flatMap((v) => v.nodes.map((node) => v.id + " at " + node.target + ": " + node.failureSummary))`)
	for _, fault := range faults {
		p.t.Errorf("axe-core: %s", fault)
	}
}
