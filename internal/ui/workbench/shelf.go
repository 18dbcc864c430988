package workbench

import (
	"fmt"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/ui/works"
)

// A Shelf keeps values of one type with the work, each under a key: results, pinned runs,
// recordings. They are stored with it, are copied with it, and leave the page when it does.
// They are no part of the model or of its history. The string names the shelf in the storage:
//
//	const pins = workbench.Shelf[pin]("pins")
//
// Values are stored by [works.Marshal], which matches exported fields by name.
// So a field may be added to T, but never renamed or given another type.
type Shelf[T any] string

// A keptValue is one value of a shelf. It is decoded when it is first asked for.
type keptValue struct {
	data    []byte
	value   any
	decoded bool
}

// Put keeps a value, in place of any other under its key. The value must not be changed afterwards.
func (s Shelf[T]) Put(w *Work, key string, value *T) {
	data, err := works.Marshal(value)
	if err != nil {
		w.notices.Fail("kept", fmt.Errorf("%q cannot be kept with the work: %w", key, err))
		return
	}
	slot := w.Project.slot
	slot.kept[s.name(key)] = &keptValue{data, value, true}
	slot.changes++
}

// Get returns the value under a key, or nil. It is the same pointer each time, and must not be written through.
func (s Shelf[T]) Get(w *Work, key string) *T {
	kept := w.Project.slot.kept[s.name(key)]
	if kept == nil {
		return nil
	}
	if !kept.decoded {
		kept.decoded = true
		if value := new(T); works.Unmarshal(kept.data, value) == nil {
			kept.value = value
		} else {
			w.notices.Notify("kept", diag.Warning, []string{fmt.Sprintf("“%s” is stored with this work, but cannot be read. A newer Cablescope may have saved it.", key)})
		}
	}
	value, _ := kept.value.(*T)
	return value
}

// Remove drops the value under a key, if there is one.
func (s Shelf[T]) Remove(w *Work, key string) {
	if slot := w.Project.slot; slot.kept[s.name(key)] != nil {
		delete(slot.kept, s.name(key))
		slot.changes++
	}
}

// Keys lists the keys of the values that can be read, in order.
func (s Shelf[T]) Keys(w *Work) (keys []string) {
	if w.Project.slot == nil {
		return nil
	}
	for name := range w.Project.slot.kept {
		if key, ok := strings.CutPrefix(name, s.name("")); ok && s.Get(w, key) != nil {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

func (s Shelf[T]) name(key string) string { return string(s) + "/" + key }

// shelved tells apart the states of all the shelves.
type shelved struct {
	slot    *slot
	changes int
}

func (w *Work) shelved() shelved {
	if w.Project.slot == nil {
		return shelved{}
	}
	return shelved{w.Project.slot, w.Project.slot.changes}
}
