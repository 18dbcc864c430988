package works

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"testing"
)

type sample struct {
	Name         string
	Zero, Absent *float64
	Trace, Empty []float64
	Rows         []struct{ On bool }
	Pair         [2]int64
	Seed         uint64
	Limit        float64 `json:"-"`
}

func TestValuesComeBackExactly(t *testing.T) {
	want := sample{"µ<", new(0.0), nil, []float64{0.1, math.Inf(-1), 5e-324}, []float64{}, []struct{ On bool }{{}, {true}}, [2]int64{math.MinInt64, 0}, math.MaxUint64, math.Inf(1)}
	data, err := Marshal(&want)
	var got sample
	if err = cmp.Or(err, Unmarshal(data, &got)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%s gives %+v, %v", data, got, err)
	}
}

func TestStoredValuesOutliveChangesOfType(t *testing.T) {
	var got sample
	if err := Unmarshal([]byte(`{"Limit":"NaN","Trace":"AAAAAAAA8D8=","Gone":["1"]}`), &got); err != nil || !math.IsNaN(got.Limit) || !slices.Equal(got.Trace, []float64{1}) {
		t.Errorf("got %+v, %v", got, err)
	}
	for _, data := range []string{`{"Name":["a"]}`, `{"Pair":["1"]}`, `{"Rows":"x"}`, `{"Seed":"-1"}`, `{"Trace":{}}`, `7`, `{`} {
		if Unmarshal([]byte(data), new(sample)) == nil {
			t.Errorf("%s was accepted", data)
		}
	}
	if _, err := Marshal(map[string]int{}); err == nil {
		t.Error("a map was accepted")
	}
}
