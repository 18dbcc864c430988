package browsertest

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/systeminfo"
	"github.com/chromedp/chromedp"
)

func processes(t testing.TB) []*systeminfo.ProcessInfo {
	t.Helper()
	ctx, err := browser()
	if err != nil {
		t.Fatal(err)
	}
	result, err := chromedp.CallBrowser(ctx, systeminfo.GetProcessInfo, struct{}{})
	if err != nil {
		t.Fatal(err)
	}
	return result.ProcessInfo
}

// Settle waits until the browser is idle. It works for seconds after a tab opens or
// closes, which on a few cores would be charged to whatever is timed next.
func Settle(t testing.TB) {
	t.Helper()
	const interval, idleShare = 250 * time.Millisecond, 0.1
	deadline := time.Now().Add(Patience)
	for quiet, before := 0, 0.0; quiet < 2 && time.Now().Before(deadline); time.Sleep(interval) {
		used := 0.0
		for _, p := range processes(t) {
			used += p.CPUTime
		}
		if quiet++; used < before || used-before > idleShare*interval.Seconds() {
			quiet = 0
		}
		before = used
	}
}

// Memory collects the page's garbage, and returns the resident megabytes of the largest
// process that renders pages. That is the page's, with its frames and workers, if no other is open.
func (p *Page) Memory() (megabytes float64) {
	p.t.Helper()
	p.Command("HeapProfiler.collectGarbage", struct{}{}, nil)
	Settle(p.t)
	for _, process := range processes(p.t) {
		if process.Type == "renderer" {
			out, _ := exec.Command("ps", "-o", "rss=", "-p", strconv.FormatInt(process.ID, 10)).Output() // it may have ended
			kibibytes, _ := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
			megabytes = max(megabytes, kibibytes*1024/1e6)
		}
	}
	return megabytes
}
