package share

import (
	"bytes"
	"compress/zlib"
	"encoding/base64"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"cablescope/core/diag"
)

// released is a link as version 1 wrote it. It must never be changed.
const released = "https://example.org/#model=1.eJyrVipLLSrOzM9TsjLUUcrNLyrIyM_JT69UsqpWSsvMSVWyUkpPzMlJLaq0KqgsSszNTEnMUarVUUopLUosAWszNagFAFl9GGQ&region=%28tag+3%29&view=labels+cvs"

var releasedState = State{
	Document: []byte(`{"version":1,"morphology":{"file":"gallery:pyramidal"},"duration":50}`),
	View:     "labels cvs", Region: "(tag 3)",
}

func code(err error) string {
	if err == nil {
		return ""
	}
	return diag.From(err)[0].Code
}

func TestReleasedLinkOpens(t *testing.T) {
	got, found, err := Open(released)
	if !found || err != nil || !reflect.DeepEqual(got, releasedState) {
		t.Errorf("got %+v, %v, %v", got, found, err)
	}
}

func TestRoundTrip(t *testing.T) {
	want := State{Document: []byte(`{"µm": "a&b#c"}`), View: "segments", Region: `(region "a&b=#")`, Locset: "(root)"}
	link, err := Link("file:///a/cablescope.html?x=1#old", want, ToSend)
	if err != nil || !strings.HasPrefix(link, "file:///a/cablescope.html?x=1#model=1.") {
		t.Fatal(link, err)
	}
	if got, _, err := Open(link); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestOpen(t *testing.T) {
	whole, _, _ := strings.Cut(released, "&")
	for _, c := range []struct {
		name, link string
		found      bool
		code       string
	}{
		{"no fragment", "https://example.org/?model=1", false, ""},
		{"another fragment", "#top", false, ""},
		{"end of a sentence", whole + ").", true, ""},
		{"wrapped by mail", whole[:60] + "%0A%20" + whole[60:], true, ""},
		{"empty", "#model=", true, "link-damaged"},
		{"bad escape", whole + "%z", true, "link-damaged"},
		{"newer", strings.Replace(whole, "=1.", "=2.", 1), true, "link-version"},
	} {
		if _, found, err := Open(c.link); found != c.found || code(err) != c.code {
			t.Errorf("%s: got %v, %v", c.name, found, err)
		}
	}
}

func TestDamageIsNeverMisread(t *testing.T) {
	whole, _, _ := strings.Cut(released, "&")
	for i := strings.Index(whole, "=1.") + 3; i < len(whole); i++ {
		if _, _, err := Open(whole[:i]); code(err) != "link-damaged" {
			t.Errorf("cut at %d: %v", i, err)
		}
		if s, _, err := Open(whole[:i] + "A" + whole[i+1:]); err == nil && !bytes.Equal(s.Document, releasedState.Document) {
			t.Errorf("changed at %d: read as %q", i, s.Document)
		}
	}
}

func TestSizeLimits(t *testing.T) {
	noise := make([]byte, ToSend)
	rand.NewChaCha8([32]byte{}).Read(noise)
	if _, err := Link("", State{Document: noise}, ToSend); code(err) != CodeTooLarge {
		t.Errorf("to send: %v", err)
	}
	if _, err := Link("", State{Document: noise}, ToOpen); err != nil {
		t.Errorf("to open: %v", err)
	}

	var packed bytes.Buffer
	zip, _ := zlib.NewWriterLevel(&packed, zlib.BestSpeed)
	zip.Write(make([]byte, maxDocument+1))
	zip.Close()
	if _, _, err := Open("#model=1." + base64.RawURLEncoding.EncodeToString(packed.Bytes())); code(err) != CodeTooLarge {
		t.Errorf("unpacking: %v", err)
	}
}
