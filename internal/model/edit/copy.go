package edit

import (
	"cmp"
	"fmt"
	"maps"

	"cablescope/internal/model"
)

// Documents are shared, so their lists and maps are changed only as copies.

// Replaced returns a copy of a list with item i changed.
func Replaced[T any](list []T, i int, change func(*T)) []T {
	list = append([]T(nil), list...)
	change(&list[i])
	return list
}

// Without returns a copy of a list that lacks item i.
func Without[T any](list []T, i int) []T {
	return append(append([]T(nil), list[:i]...), list[i+1:]...)
}

// With returns a copy of a list with more items.
func With[T any](list []T, more ...T) []T {
	return append(list[:len(list):len(list)], more...)
}

func ValueOr[T any](p *T, otherwise T) T {
	if p == nil {
		return otherwise
	}
	return *p
}

// What a fault's position calls each of the document's texts.
const LabelSource, DecorSource, PolicySource = "labels", "decor", "cv_policy"

func ProbeSource(i int) string { return fmt.Sprintf("probes[%d].at", i) }

// WithPlainNames returns a copy of a document whose texts have the names by
// which the panels recognise their faults.
func WithPlainNames(doc *model.Document) *model.Document {
	plain, taken := *doc, []string{LabelSource, DecorSource, PolicySource}
	plain.Labels.Name, plain.Decor.Name = "", ""
	plain.Mechanisms = Kept(doc.Mechanisms, func(s *model.Source) bool {
		s.Name = FreshName(cmp.Or(s.Name, fmt.Sprintf("mechanism-%d", len(taken)-2)), taken)
		taken = append(taken, s.Name)
		return true
	})
	return &plain
}

// Kept returns copies of the items for which keep, which may change them, is true.
func Kept[T any](list []T, keep func(*T) bool) (out []T) {
	for _, item := range list {
		if keep(&item) {
			out = append(out, item)
		}
	}
	return out
}

// WithKey returns a copy of a map with a key set, or deleted for nil.
func WithKey[V any](m map[string]V, key string, value *V) map[string]V {
	changed := map[string]V{}
	maps.Copy(changed, m)
	if delete(changed, key); value != nil {
		changed[key] = *value
	}
	return changed
}
