//go:build unix

package cv_test

import (
	"runtime"
	"runtime/debug"
	"strconv"
	"syscall"
	"testing"
	"time"

	"cablescope/core/cv"
	"cablescope/core/label"
	"cablescope/core/morph"
)

// bush is a binary tree with four segments to a branch.
func bush(n int) *morph.Morphology {
	return grow(n, func(id int) int {
		if id%4 > 0 || id == 0 {
			return id - 1
		}
		return (id/4-1)/2*4 + 3
	})
}

// pipeline does all that comes before a simulation: it builds a cell, evaluates
// labels, cuts a CV from each segment, and finds a scale's value on each CV.
func pipeline(b *testing.B, shape func(int) *morph.Morphology, n int) (*morph.Morphology, *cv.Layout) {
	m := shape(n)
	scope := label.Bind(m, nil)
	thin := label.Join(label.WhereRadius(label.Tag(3), label.Less, 0.5), label.ProximalInterval(label.Terminal(), 10))
	_, err1 := scope.Locations(label.CompletedBoundary(thin))
	distance, err2 := scope.Scale(label.Distance(1, thin))
	layout, err3 := cv.Discretise(cv.Join(cv.EverySegment(label.All()), cv.MaxExtent(10, label.Tag(3), cv.NoFlags)), cv.Cell{Scope: scope})
	if err1 != nil || err2 != nil || err3 != nil {
		b.Fatal(err1, err2, err3)
	}
	sum := 0.0
	for i := range layout.Len() {
		for _, c := range layout.Cables(i) {
			sum += distance(c) * m.Area(c)
		}
	}
	if !(sum > 0) {
		b.Fatalf("the weighted area is %g", sum)
	}
	return m, layout
}

// cpuSeconds is the time that the process has used, which other work on the machine does not inflate.
func cpuSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

type cost struct{ seconds, kept, allocated float64 }

// measure returns the cost of the quickest of three runs. Each starts with no
// memory in hand, as a fresh process does.
func measure(b *testing.B, shape func(int) *morph.Morphology, n int) cost {
	var best cost
	for run := range 3 {
		var before, after runtime.MemStats
		debug.FreeOSMemory()
		runtime.ReadMemStats(&before)
		start := cpuSeconds(b)
		m, layout := pipeline(b, shape, n)
		seconds := cpuSeconds(b) - start
		runtime.GC()
		runtime.ReadMemStats(&after)
		runtime.KeepAlive([]any{m, layout})
		if run == 0 || seconds < best.seconds {
			best = cost{seconds, float64(after.HeapAlloc - before.HeapAlloc), float64(after.TotalAlloc - before.TotalAlloc)}
		}
	}
	return best
}

// BenchmarkScaling compares 1,000,000 segments with 100,000. The bytes allocated
// in all, freed or not, bound the peak memory.
func BenchmarkScaling(b *testing.B) {
	for _, shape := range []struct {
		name string
		make func(int) *morph.Morphology
	}{{"bush", bush}, {"chain", chain}} {
		b.Run(shape.name, func(b *testing.B) {
			for b.Loop() {
				small, large := measure(b, shape.make, 100_000), measure(b, shape.make, 1_000_000)
				b.ReportMetric(large.seconds, "s/million")
				b.ReportMetric(large.seconds/small.seconds, "time-ratio")
				b.ReportMetric(large.allocated/small.allocated, "memory-ratio")
				b.ReportMetric(large.kept/1e6, "kept-B/segment")
				b.ReportMetric(large.allocated/1e6, "allocated-B/segment")
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}

// BenchmarkGroups gives every branch its own label and policy, as NeuroML does.
func BenchmarkGroups(b *testing.B) {
	for _, segments := range []int{10_000, 100_000} {
		m := bush(segments)
		var groups label.Dict
		var policies []cv.Policy
		for branch := range m.NumBranches() {
			name := strconv.Itoa(branch)
			if err := groups.SetRegion(name, label.Segments(m.BranchSegments(branch)...)); err != nil {
				b.Fatal(err)
			}
			policies = append(policies, cv.FixedPerBranch(3, label.Named(name), cv.NoFlags))
		}
		b.Run(strconv.Itoa(segments), func(b *testing.B) {
			for b.Loop() {
				if _, err := cv.Discretise(cv.Replace(cv.Policy{}, policies...), cv.Cell{Scope: label.Bind(m, &groups)}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
