package wasmpack

import (
	"cmp"
	"slices"
)

// A macro's token is one byte below shortTokens, and two bytes from there on.
const (
	shortTokens = 248
	maxMacros   = shortTokens + (256-shortTokens)*256
)

// findMacros replaces the most frequent pairs in a sequence of shapes by new symbols,
// again and again: byte pair encoding (Gage, "A new algorithm for data compression", 1994).
// It returns each macro's shapes, the most frequent macro first, and the sequence as tokens.
func findMacros(shapes int, sequence []int32) (macros [][]int32, tokens []byte) {
	const wanted, perPass, minUses = 1000, 24, 200
	for id := range shapes {
		macros = append(macros, []int32{int32(id)})
	}
	for goal := min(shapes+wanted, maxMacros); len(macros) < goal; {
		n := len(macros)
		uses := make([]int32, n*n)
		for i := 1; i < len(sequence); i++ {
			uses[int(sequence[i-1])*n+int(sequence[i])]++
		}
		pairs := mostUsed(uses, minUses)
		if len(pairs) == 0 {
			break
		}
		// Pairs that cannot overlap are replaced in one pass.
		merged, leads, follows := make([]int32, n*n), make([]bool, n), make([]bool, n)
		for _, pair := range pairs[:min(len(pairs), perPass, goal-n)] {
			if a, b := pair/n, pair%n; !follows[a] && !leads[b] && 2*uses[pair] >= uses[pairs[0]] {
				leads[a], follows[b] = true, true
				merged[pair], macros = int32(len(macros)), append(macros, slices.Concat(macros[a], macros[b]))
			}
		}
		sequence = replacePairs(sequence, merged, n)
	}

	uses := make([]int32, len(macros))
	for _, id := range sequence {
		uses[id]++
	}
	var ranked [][]int32
	ranks := make([]int, len(macros))
	for rank, id := range mostUsed(uses, 1) {
		ranks[id], ranked = rank, append(ranked, macros[id])
	}
	for _, id := range sequence {
		if rank := ranks[id]; rank < shortTokens {
			tokens = append(tokens, byte(rank))
		} else {
			tokens = append(tokens, byte(shortTokens+(rank-shortTokens)>>8), byte(rank-shortTokens))
		}
	}
	return ranked, tokens
}

// mostUsed returns the indices of the counts that reach least, the greatest first.
func mostUsed(counts []int32, least int32) (indices []int) {
	for i, count := range counts {
		if count >= least {
			indices = append(indices, i)
		}
	}
	slices.SortStableFunc(indices, func(i, j int) int { return cmp.Compare(counts[j], counts[i]) })
	return indices
}

// replacePairs replaces each pair a, b by merged[a*n+b], unless that is 0.
func replacePairs(sequence, merged []int32, n int) []int32 {
	out := sequence[:0]
	for i := 0; i < len(sequence); i++ {
		id := sequence[i]
		if i+1 < len(sequence) {
			if both := merged[int(id)*n+int(sequence[i+1])]; both != 0 {
				id, i = both, i+1
			}
		}
		out = append(out, id)
	}
	return out
}
