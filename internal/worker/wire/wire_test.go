package wire

import (
	"math"
	"reflect"
	"strings"
	"testing"
	"time"
)

type place struct {
	Branch int
	Pos    float64
}

type named struct{ Name string }

type message struct {
	named
	Text       string
	Rows       [][]float64
	Places     []place
	Pair       [2]string
	Nil, Empty []byte
	Zero       *int
	Next       *message
	ByName     map[string][]int32
	When       time.Time // has unexported fields, and marshals itself
	Any        any
	Last       bool
}

func sample() message {
	return message{
		named: named{"µm\x00\xff"}, Text: strings.Repeat("<path/>", 40),
		Rows: [][]float64{{math.Inf(1), 1e-320}, nil, {}}, Places: []place{{-1, 0.5}, {7, 1}}, Pair: [2]string{"", "b"},
		Empty: []byte{}, Zero: new(0), Next: &message{Text: "next"}, ByName: map[string][]int32{"a": {1}, "": nil},
		When: time.Unix(1e9, 0).UTC(), Any: []any{"x", 1.5}, Last: true,
	}
}

func TestRoundTrip(t *testing.T) {
	want := sample()
	data, err := Marshal(&want)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Unmarshal[message](data); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestDamageIsAnError(t *testing.T) {
	data, _ := Marshal(new(sample()))
	for n := range len(data) {
		if _, err := Unmarshal[message](data[:n]); err == nil {
			t.Fatalf("%d bytes of %d were accepted", n, len(data))
		}
	}
	if _, err := Unmarshal[message](append(data, 0)); err == nil {
		t.Error("an extra byte was accepted")
	}
}

func TestWhatWouldBeLostIsRefused(t *testing.T) {
	type opaque struct{ text string }
	if _, err := Marshal(&struct{ Value opaque }{opaque{"x"}}); err == nil {
		t.Error("a struct with nothing exported was accepted")
	}
	if _, err := Marshal(&struct{ F func() }{}); err == nil {
		t.Error("a function was accepted")
	}
}
