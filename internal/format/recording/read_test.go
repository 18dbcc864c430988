package recording

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"cablescope/internal/format"
)

// describe writes a file's sweeps, read with the units that can be guessed and then with those given.
func describe(source string, given Units) string {
	r, notes, err := Read("f", []byte(source))
	if err != nil {
		return err.Error()
	}
	guess := r.Guess()
	sweeps, err := r.In(Units{cmp.Or(guess.Time, given.Time), cmp.Or(guess.Values, given.Values), given.Interval})
	if err != nil {
		return err.Error()
	}
	var parts []string
	for _, s := range sweeps {
		parts = append(parts, fmt.Sprintf("%s %.6g %.6g %s", s.Name, s.Time, s.Values, s.Unit))
	}
	for _, d := range notes {
		parts = append(parts, d.Error())
	}
	return strings.Join(parts, "; ")
}

func TestTablesAsLabsSaveThem(t *testing.T) {
	const one = "Vm [0 0.5 1] [-65 -64.5 20] mV"
	for _, c := range []struct {
		name, source, want string
		given              Units
	}{
		{name: "commas", source: "time (ms),Vm (mV)\n0,-65\n0.5,-64.5\n1,20\n", want: one},
		{name: "Windows", source: "\ufeff\"t/ms\", \"Vm/mV\",\r\n0, -65,\r\n0.5, -64.5,\r\n1, 20,\r\n", want: one},
		{name: "decimal commas", source: "Zelle 3;2024\n\nZeit [s];Vm [V]\n0;-0,065\n0,0005;-0,0645\n1E-3;0,02", want: one},
		{name: "quoted commas", source: "time_ms,Vm_mV\n\"0\",\"-65\"\n\"0,5\",\"−64,5\"\n\"1\",\"20\"\n", want: one},
		{name: "spaces", source: "# cell 3\n# Time (ms)  Vm (mV)\n  0   -65\n 0,5 -64,5\n# a note\n1\t20\n", want: one},
		{name: "a page break", source: "time (ms),Vm (mV)\n0,-65\n0.5,-64.5\n\f\n1,20\n\u00a0\n", want: one},
		{name: "a line of units", source: "Time\tVm\nus\tmV\n0\t-65\n500\t-64.5\n1000\t20\n", want: one},
		{name: "numbered rows", source: ",Time in ms,Vm (mV)\n0,0,-65\n1,0.5,-64.5\n2,1,20\n", want: one},
		{name: "a count above", source: "label:v(.5)\n3\n0 -65\n0.5 -64.5\n1 20\n", given: Units{Time: "ms"}, want: "Sweep 1 [0 0.5 1] [-65 -64.5 20] mV"},
		{name: "ATF", source: "ATF\t1.0\n2\t3\n\"SweepStartTimesMS=0.000,500.000\"\n\"Signals=\"\t\"IN 0\"\t\"IN 1\"\n\"Time (s)\"\t\"Trace #1 (mV)\"\t\"Trace #1 (pA)\"\n0\t-65\t0\n1e-4\t-64\t150\n",
			want: "Trace #1 [0 0.1] [-65 -64] mV; Trace #1 [0 0.1] [0 0.15] nA"},
		{name: "uneven columns", source: "t (ms),a (mV),b (mV)\n0,1,2\n1,,3\n2,4,5\n3,6\n", want: "a [0 1 2 3] [1 NaN 4 6] mV; b [0 1 2 3] [2 3 5 NaN] mV"},
		{name: "pairs", source: "t (ms),a (mV),t (ms),b (mV)\n0,1,5,2\n1,3,6,4\n2,5,,\n", want: "a [0 1 2] [1 3 5] mV; b [5 6] [2 4] mV"},
		{name: "stacked", source: "t (ms),v (mV)\n0,1\n1,2\n\nSweep 2\n0,3\n1,4\nThe end\n", want: "v 1 [0 1] [1 2] mV; v 2 [0 1] [3 4] mV; f:8: the text from here on was left out"},
		{name: "long", source: "run,time (ms),v (mV)\n1,0,1\n1,1,2\n2,0,3\n2,1,4\n", want: "v 1 [0 1] [1 2] mV; v 2 [0 1] [3 4] mV"},
		{name: "capitals", source: "TIME (MS),I (PA)\n0,100\n1,200\n", want: "I [0 1] [0.1 0.2] nA"},
		{name: "thousands", source: "t (ms);i (pA)\n0;1.250,5\n1;1\u00a0500\n2;1,750.0\n", want: "i [0 1 2] [1.2505 1.5 1.75] nA"},
		{name: "commas between columns", source: "t (ms),i (pA)\n1,250.5\n2,100.5\n3,100.5\n", want: "i [1 2 3] [0.2505 0.1005 0.1005] nA"},
		{name: "no times", source: "-65,5\n-65,25\n-64,5\n", given: Units{Interval: 0.1}, want: "Sweep 1 [0 0.1 0.2] [-65.5 -65.25 -64.5] mV"},
		{name: "V is a name", source: "t,V\n0,-65\n0.5,-64\n", given: Units{Time: "ms"}, want: "V [0 0.5] [-65 -64] mV"},
		{name: "words", source: "cell,t (ms),Vm (mV)\nc3,0,-65\n \nc3,0.5,-64.5\nc3,1,20\n", want: one + "; f: the columns that hold words"},

		{name: "a slip at the start", source: "t,v\n#REF!,1\n1,2\n2,3\n3,4\n", want: `f:2: "#REF!" is not a number`},
		{name: "commas for both", source: "t,v\n0,0,-65,0\n0,1,-64,5\n0,2,-63,0\n", want: "f:2: commas seem both"},
		{name: "no interval", source: "-65\n-64\n-66\n", want: "how far apart"},
		{name: "no unit", source: "t (ms),x\n0,0\n1,0.2\n", want: "mV, V, nA, pA or A"},
		{name: "a slip", source: "t,v\n0,1\n1,2\n2,3O\n3,4\n", want: `f:4: "3O" is not a number`},
		{name: "text within", source: "t,v\n0,1\n1,2\noops\n3,4\n", want: "f:4: this line is in the middle"},
		{name: "out of order", source: "t,v\n0,1\n2,2\n1,3\n", want: "f:4: the time goes back"},
		{name: "too wide", source: "t,v\n0,1\n1,2\n2,3,4\n3,4\n", want: "f:4: this line has 3 numbers"},
		{name: "prose", source: "Dear colleague\n", want: "no table"},
	} {
		if got := describe(c.source, c.given); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func ramp(n int, interval, value float64) string {
	var out strings.Builder
	for i := range n {
		fmt.Fprintf(&out, "%g %g\n", float64(i)*interval, value)
	}
	return out.String()
}

func TestUnitsAreGuessedOnlyBeyondDoubt(t *testing.T) {
	for _, c := range []struct {
		n               int
		interval, value float64
		want            Units
	}{
		{1000, 1e-4, -0.07, Units{Time: "s", Values: "V"}},
		{1000, 0.025, -70, Units{Time: "ms", Values: "mV"}},
		{1000, 50, 0.3, Units{Time: "µs"}},
		{10_000, 0.001, -700, Units{}}, // 10 ms or 10 s
		{1000, 1, 12, Units{}},
	} {
		r, _, err := Read("f", []byte(ramp(c.n, c.interval, c.value)))
		if err != nil || r.Guess() != c.want {
			t.Errorf("%+v gives %+v, %v", c, r.Guess(), err)
		}
	}
}

func TestSWCIsNotTakenForARecording(t *testing.T) {
	for row, want := range map[string]bool{"%d 3 0.5 0 0 1 1\n": false, "%d 3 0.5 0 0 1\n": false, "%d.5 -65.1 -65 -65 -65 -65 -65\n": true, "%d,-65\n": true} {
		var source strings.Builder
		for i := range 20 {
			fmt.Fprintf(&source, row, i+1)
		}
		if got := recognise(format.Head{Text: source.String()}); got != want {
			t.Errorf("%q is taken for a recording: %v", row, got)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("t (ms);v [mV]\n0;1,5\n1;2\n\nx\n0;3\n")
	f.Add("ATF\t1.0\n0\t2\n\"Time (s)\"\t\"a (V)\"\n0\t1\n1\t2\n")
	f.Fuzz(func(t *testing.T, source string) {
		recognise(format.Head{Text: source})
		r, _, err := Read("f", []byte(source))
		if err != nil {
			return
		}
		r.Guess()
		sweeps, _ := r.In(Units{"ms", "mV", 1})
		for _, s := range sweeps {
			if len(s.Time) == 0 || len(s.Time) != len(s.Values) || !slices.IsSorted(s.Time) {
				t.Errorf("a sweep is %v", s)
			}
		}
	})
}
