package nrn

import (
	"math"
	"math/bits"

	"cablescope/core/diag"
	"cablescope/internal/model/hoc/lang"
)

// philox is Philox4x32-10 (Salmon, Moraes, Dror and Shaw 2011), which is NEURON's Random123.
func philox(c [4]uint32, k [2]uint32) [4]uint32 {
	for range 10 {
		high0, low0 := bits.Mul32(0xD2511F53, c[0])
		high1, low1 := bits.Mul32(0xCD9E8D57, c[2])
		c = [4]uint32{high1 ^ c[1] ^ k[0], low1, high0 ^ c[3] ^ k[1], low0}
		k[0], k[1] = k[0]+0x9E3779B9, k[1]+0xBB67AE85
	}
	return c
}

// pseudoDES is two rounds of the hash behind ran4 (Press, Teukolsky, Vetterling and Flannery 1992), which is NEURON's MCellRan4.
func pseudoDES(left, right uint32) uint32 {
	keys := [2][2]uint32{{0xbaa96887, 0x4b0f3b58}, {0x1e17d32c, 0xe874f0c3}}
	for _, key := range keys {
		low, high := (right^key[0])&0xffff, (right^key[0])>>16
		left, right = right, left^((bits.RotateLeft32(low*low+^(high*high), 16)^key[1])+low*high)
	}
	return right
}

// A generator is which of NEURON's a stream stands for.
type generator uint8

const (
	substitute generator = iota // for ACG, MLCG and Isaac64, whose numbers are not reproduced
	random123
	mcellRan4
)

// A random is an object of the class Random.
type random struct {
	kind  generator
	ids   [3]uint32
	drawn uint64
	spare *float64 // the second of a pair of normal deviates
	pick  func() float64

	plays    *lang.Pointer
	playedAt diag.Pos
}

// next returns a number between 0 and 1. The key is Random123's global index.
func (r *random) next(key uint32) float64 {
	n := r.drawn
	if r.drawn++; r.kind == mcellRan4 {
		return float64(pseudoDES(r.ids[0], uint32(n))) / (1 << 32)
	}
	word := philox([4]uint32{uint32(n / 4), r.ids[2], r.ids[0], r.ids[1]}, [2]uint32{key, 0})[n%4]
	return (float64(word) + 1) / (1<<32 + 1)
}

func (w *World) uniform(r *random) float64 {
	if w.Spend(1); r.kind == substitute && r.drawn == 0 && w.run.captured == nil {
		w.warnf("hoc-random", "these random numbers have the same distribution as NEURON's, but are not the same numbers; only Random123 and MCellRan4 are reproduced")
	}
	return r.next(w.run.randomKey)
}

// normal is the polar method of Marsaglia and Bray (1964).
func (w *World) normal(r *random) float64 {
	if spare := r.spare; spare != nil {
		r.spare = nil
		return *spare
	}
	for {
		a, b := 2*w.uniform(r)-1, 2*w.uniform(r)-1
		if square := a*a + b*b; square <= 1 && square > 0 {
			scale := math.Sqrt(-2 * math.Log(square) / square)
			r.spare = new(b * scale)
			return a * scale
		}
	}
}

func (w *World) randomise(v *vector, c *lang.Call, keep float64) {
	r := lang.Native[*random](c, 0, "Random")
	part, _ := span(v.x, c, 1)
	for i := range part {
		part[i] = keep*part[i] + r.pick()
	}
}

// distributions give one draw, for the parameters a and b.
func (w *World) distributions() map[string]func(r *random, a, b float64) float64 {
	return map[string]func(r *random, a, b float64) float64{
		"uniform":  func(r *random, low, high float64) float64 { return low + (high-low)*w.uniform(r) },
		"discunif": func(r *random, low, high float64) float64 { return low + math.Floor((high-low+1)*w.uniform(r)) },
		"normal":   func(r *random, mean, variance float64) float64 { return mean + math.Sqrt(variance)*w.normal(r) },
		"negexp":   func(r *random, mean, _ float64) float64 { return -mean * math.Log(w.uniform(r)) },
		"weibull":  func(r *random, a, b float64) float64 { return math.Pow(-b*math.Log(w.uniform(r)), 1/a) },
		"lognormal": func(r *random, mean, variance float64) float64 {
			spread := math.Log(1 + variance/(mean*mean))
			return mean * math.Exp(math.Sqrt(spread)*w.normal(r)-spread/2)
		},
		"poisson": func(r *random, mean, _ float64) (n float64) {
			for left := mean + math.Log(w.uniform(r)); left >= 0; left += math.Log(w.uniform(r)) {
				n++
			}
			return n
		},
		"binomial": func(r *random, trials, p float64) (n float64) {
			for ; trials >= 1; trials-- {
				n += lang.Bool(w.uniform(r) < p).Num
			}
			return n
		},
		"geometric": func(r *random, p, _ float64) (n float64) {
			for n = 1; w.uniform(r) < p; n++ {
			}
			return n
		},
		"erlang": func(r *random, mean, variance float64) (x float64) {
			k := max(math.Round(mean*mean/variance), 1)
			for i := 0.0; i < k; i++ {
				x -= mean / k * math.Log(w.uniform(r))
			}
			return x
		},
	}
}

func word(c *lang.Call, i int) uint32 { return uint32(int64(c.NumOr(i, 0))) }

func (w *World) defineRandom() {
	var lowIndex uint32 // of mcell_ran4_init
	reseed := func(r *random, kind generator, drawn uint32, ids ...uint32) lang.Value {
		r.kind, r.drawn, r.spare, r.ids = kind, uint64(drawn), nil, [3]uint32{}
		copy(r.ids[:], ids)
		return lang.Num(float64(drawn))
	}
	table := map[string]func(*random, *lang.Call) lang.Value{
		"repick": func(r *random, _ *lang.Call) lang.Value { return lang.Num(r.pick()) },
		"Random123": func(r *random, c *lang.Call) lang.Value {
			return reseed(r, random123, 0, word(c, 0), word(c, 1), word(c, 2))
		},
		"Random123_globalindex": func(_ *random, c *lang.Call) lang.Value {
			if c.Has(0) {
				w.run.randomKey = word(c, 0)
			}
			return lang.Num(float64(w.run.randomKey))
		},
		"MCellRan4": func(r *random, c *lang.Call) lang.Value {
			low := lowIndex
			if c.Has(1) {
				low = word(c, 1)
			}
			return reseed(r, mcellRan4, max(word(c, 0), 1), low)
		},
		"seq": func(r *random, c *lang.Call) lang.Value {
			if c.Has(0) {
				r.drawn = uint64(max(c.Num(0), 0))
			}
			return lang.Num(float64(r.drawn))
		},
		"play": func(r *random, c *lang.Call) lang.Value {
			r.plays, r.playedAt = c.Pointer(0), w.At()
			return lang.Num(0)
		},
	}
	for _, name := range []string{"ACG", "MLCG", "Isaac64"} {
		table[name] = func(r *random, c *lang.Call) lang.Value { return reseed(r, substitute, 0, word(c, 0), word(c, 1)) }
	}
	for name, draw := range w.distributions() {
		table[name] = func(r *random, c *lang.Call) lang.Value {
			a, b := c.Num(0), c.NumOr(1, 0)
			r.spare, r.pick = nil, func() float64 { return draw(r, a, b) }
			return lang.Num(r.pick())
		}
	}
	w.Define(&lang.Class{Name: "Random", Methods: methods(table), New: func(c *lang.Call) any {
		r := &random{ids: [3]uint32{word(c, 0)}}
		r.pick = func() float64 { return w.normal(r) }
		return r
	}})
	w.Func("mcell_ran4_init", number(func(c *lang.Call) float64 {
		old := lowIndex
		if c.Has(0) {
			lowIndex = word(c, 0)
		}
		return float64(old)
	}))
	w.Func("mcell_ran4", number(func(c *lang.Call) float64 {
		index := c.Pointer(0)
		defer index.Set(index.Get() + 1)
		return w.uniform(&random{kind: mcellRan4, ids: [3]uint32{lowIndex}, drawn: uint64(max(index.Get(), 0))})
	}))
	w.constant(0, "use_mcell_ran4")
}
