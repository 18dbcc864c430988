package panels

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"cablescope/internal/ui/form"
)

func (b *fakeBrowser) OfflinePage(link string) ([]byte, error) { return []byte(link), nil }

func (b *fakeBrowser) Fetch(_ context.Context, src, name string, trusted bool) ([]byte, error) {
	if name != "" {
		src = src[:strings.LastIndex(src, "/")+1] + name
	}
	b.fetches = append(b.fetches, fmt.Sprint(src, " ", trusted))
	if text, ok := b.web[src]; ok {
		return []byte(text), nil
	}
	return nil, fmt.Errorf("could not fetch %s", src)
}

// follow opens a link in a new page, which can reach the given addresses.
func follow(t *testing.T, web map[string]string, link string) *page {
	p := newPage(t)
	p.web = web
	p.Opener.OpenLink(link)
	p.settle()
	return p
}

func longRod(samples int) string {
	rod := "1 1 0 0 0 8 -1\n"
	for i := 2; i <= samples; i++ {
		rod += fmt.Sprintf("%d 3 %d.123 0 0 1 %d\n", i, 8+i, i-1)
	}
	return rod
}

func TestALinkToAFetchedModelCarriesOnlyTheEdits(t *testing.T) {
	web := map[string]string{
		"https://example.net/m/model.json":     `{"version": 1, "morphology": {"file": "cells/rod.swc"}, "decor": {"file": "decor.acc"}, "duration": 5}`,
		"https://example.net/m/cells/rod.swc":  longRod(2000),
		"https://example.net/m/decor.acc":      `(decor (paint (all) (density (mechanism "pas"))))`,
		"https://example.net/m/elsewhere.json": `{"version": 1, "morphology": {"file": "https://example.com/a.swc"}}`,
	}
	sender := follow(t, web, "#src=https://example.net/m/model.json")
	if sender.wantIn("the question", sender.controls()["fetch-host"].(form.Note).Text, "example.net"); sender.fetches != nil {
		t.Fatalf("it fetched %v before it was allowed to", sender.fetches)
	}
	sender.click("fetch-open", "tab-run")
	sender.enter("duration", "55")
	sender.click("share")
	link := sender.controls()["share-link"].(form.Field).Value
	if len(link) > 1000 || strings.Contains(fmt.Sprint(sender.fetches), "true") {
		t.Errorf("the link has %d characters, after the requests %v", len(link), sender.fetches)
	}
	sender.wantIn("the snippet", sender.controls()["share-sphinx"].(form.Field).Value, ".model.json")

	receiver := follow(t, web, link)
	receiver.click("fetch-open")
	if receiver.wantSegments(sender.Cell.Morphology.NumSegments()); receiver.Work.Doc().Duration != 55 || strings.Contains(receiver.notices(), "changed") {
		t.Errorf("the receiver has a duration of %v, and the notices %q", receiver.Work.Doc().Duration, receiver.notices())
	}

	web["https://example.net/m/cells/rod.swc"] = longRod(1999)
	late := follow(t, web, link)
	late.click("fetch-open")
	late.wantIn("the notices", late.notices(), "has changed")

	other := follow(t, web, "#src=https://example.net/m/elsewhere.json")
	if other.click("fetch-open"); len(other.fetches) != 1 {
		t.Errorf("a model led to another host: %v", other.fetches)
	}
}

func TestALinkOnThePagesOwnOriginOpensAtOnce(t *testing.T) {
	p := follow(t, map[string]string{"https://example.org/rod.swc": longRod(4)}, "#src=rod.swc&view=cvs")
	p.wantSegments(4)
	missing := follow(t, nil, "#src=gone.swc")
	missing.wantIn("the notices", missing.notices(), "could not fetch")
}
