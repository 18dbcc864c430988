package e2e

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// randomSWC is a soma with a bushy dendrite, of about so many segments.
func randomSWC(segments int) string {
	rng := rand.New(rand.NewPCG(1, uint64(segments)))
	type tip struct {
		id            int
		at, direction [3]float64
		radius        float64
	}
	tips := []tip{{1, [3]float64{0, 8, 0}, [3]float64{0, 1, 0}, 2}, {1, [3]float64{0, -8, 0}, [3]float64{0, -1, 0}, 2}}
	var out strings.Builder
	out.WriteString("1 1 0 0 0 8 -1\n")
	for id := 2; id <= segments+1; id++ {
		i := rng.IntN(len(tips))
		t := &tips[i]
		for k := range t.at {
			t.direction[k] = 0.97*t.direction[k] + 0.15*rng.NormFloat64()
			t.at[k] += 1.5 * t.direction[k]
		}
		fmt.Fprintf(&out, "%d 3 %.3f %.3f %.3f %.3f %d\n", id, t.at[0], t.at[1], t.at[2], t.radius, t.id)
		if t.id = id; rng.IntN(50) == 0 {
			t.radius = max(0.2, 0.75*t.radius)
			tips = append(tips, *t)
		}
	}
	return out.String()
}

func TestAShareLinkGoesRound(t *testing.T) {
	sender := withForkedCell(t)
	sender.click("#tab-run")
	sender.Fill("#duration", "55")
	spikes := sender.simulate()
	_, sent := sender.save("model")
	sender.click("#tab-cvs", "#share")
	sender.waitValue("#share-link", "#model=1.")
	sender.Screenshot("share")
	link := browsertest.Eval[string](sender.Page, `$("#share-link").value`)

	receiver := loadWorkbench(t, browsertest.NewPage(t), link)
	receiver.waitSegments(5)
	receiver.waitView("cvs")
	if got := receiver.simulate(); got != spikes || got < 2 {
		t.Errorf("the receiver sees %d spikes, and the sender %d", got, spikes)
	}
	// The link adds a title, so that the receiver sees the name that the sender did.
	if _, received := receiver.save("model"); strings.Replace(received, `  "title": "forked.swc",`+"\n", "", 1) != sent {
		t.Errorf("sent\n%s\nand received\n%s", sent, received)
	}

	receiver.Run(`location.href = args[0]`, link[:len(link)-60])
	receiver.WaitText(".notice.error", "damaged")
	receiver.waitSegments(5)
}

func TestAModelTooLargeForALinkIsOfferedAsAFile(t *testing.T) {
	w := openWorkbench(t)
	w.dropText("large.swc", randomSWC(4000))
	w.WaitText("#title", "large.swc")
	w.click("#share")
	w.WaitText("#share-note", "too large for a link")
	if path := w.Download(func() { w.Click("#share-save") }); !strings.HasSuffix(path, "large.model.json") {
		t.Errorf("it was saved as %s", path)
	}
}
