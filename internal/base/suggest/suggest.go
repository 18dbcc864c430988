// Package suggest finds the known name that a mistyped one most resembles.
package suggest

import (
	"fmt"
	"strings"
)

// longest bounds the names that are compared, because the cost is quadratic.
const longest = 100

// Nearest returns the known name closest to name, or "" if none is close.
// Of equally close names it takes the first in alphabetical order.
func Nearest(name string, known []string) string {
	if name == "" || len(name) > longest {
		return ""
	}
	typed := strings.ToLower(name)
	best, least := "", float64(len(name))/2+0.25
	for _, candidate := range known {
		if len(candidate) > longest {
			continue
		}
		lower := strings.ToLower(candidate)
		cost := float64(distance(typed, lower))
		if len(typed) > 1 && (strings.HasPrefix(lower, typed) || strings.HasSuffix(lower, typed)) {
			// A forgotten prefix or suffix is one slip, however long.
			cost = min(cost, 0.5+cost/longest/2)
		}
		if cost < least || cost == least && candidate < best {
			best, least = candidate, cost
		}
	}
	return best
}

// Hint returns `; did you mean "x"?` to end a message, or "" if no name is close.
func Hint(name string, known []string) string {
	if nearest := Nearest(name, known); nearest != "" {
		return fmt.Sprintf("; did you mean %q?", nearest)
	}
	return ""
}

// distance counts the insertions, deletions, substitutions and swaps of
// neighbours that turn a into b.
func distance(a, b string) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range old {
		old[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			change := old[j-1]
			if a[i-1] != b[j-1] {
				change++
			}
			row[j] = min(change, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}
