package form

import "maps"

// State is what a form remembers between renders, apart from the model: text
// being typed, and which sections, card and table pages are open.
type State struct {
	drafts   map[string]draft
	sections map[string]bool
	pages    map[string]int
	card     string
	editing  string
}

// A draft is a field's text as it was typed. It stands in for the model's
// value, which may be spelt otherwise or, if err is set, be the last good one.
type draft struct {
	text string
	err  error
}

// NewState returns the state of a form that nobody has touched.
func NewState() *State {
	return &State{drafts: map[string]draft{}, sections: map[string]bool{}, pages: map[string]int{}}
}

// Enter passes what the user typed or chose to the field.
func (s *State) Enter(f Field, text string) {
	// An accepted draft elsewhere would hide what this edit does to its field.
	maps.DeleteFunc(s.drafts, func(_ string, d draft) bool { return d.err == nil })
	if f.Kind != Choice && f.Kind != Switch {
		s.editing = f.ID
	}
	err := f.Set(text)
	s.editing = ""
	if err == nil && (f.Kind == Choice || f.Kind == Switch || f.Kind == Slider) {
		delete(s.drafts, f.ID)
		return
	}
	s.drafts[f.ID] = draft{text, err}
}

// Editing returns the ID of the field whose Set is running, if a person
// reaches its value in many small steps, by typing or dragging.
func (s *State) Editing() string { return s.editing }

// Shown returns the field's text, and the fault to mark in it.
func (s *State) Shown(f Field) (string, error) {
	d, ok := s.drafts[f.ID]
	switch {
	case !ok:
		return f.Value, f.Fault
	case d.err != nil:
		return d.text, d.err
	}
	return d.text, f.Fault
}

// Discard forgets all typed text, so that every field shows the model again.
func (s *State) Discard() { clear(s.drafts) }

// IsOpen reports whether a section is unfolded.
func (s *State) IsOpen(section Section) bool {
	if open, ok := s.sections[section.ID]; ok {
		return open
	}
	return !section.Folded
}

// SetOpen unfolds or folds a section.
func (s *State) SetOpen(id string, open bool) { s.sections[id] = open }

// Card returns the ID of the one open card, or "".
func (s *State) Card() string { return s.card }

// OpenCard opens a card and closes the others.
func (s *State) OpenCard(id string) { s.card = id }

// Page returns the rows of a table that are on show: from first, up to end.
func (s *State) Page(t Table) (first, end int) {
	size := t.PageSize
	if size == 0 {
		size = 12
	}
	first = max(0, min(s.pages[t.ID], t.Len-1)) / size * size
	return first, min(first+size, t.Len)
}

// ShowRow turns a table to the page that holds a row.
func (s *State) ShowRow(id string, row int) { s.pages[id] = row }
