package hoc

import (
	"fmt"
	"path"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/suggest"
	"cablescope/internal/model/hoc/nrn"
)

const (
	separator = " > "
	mostRuns  = 50  // that are offered
	mostCells = 500 // likewise
)

// A choice is the buttons to press, and then which run of which cell to take.
type choice struct {
	buttons []string
	run     int // from 1; 0 is the default
	root    string
}

func parseChoice(text string) (c choice) {
	if text == "" {
		return c
	}
	for _, part := range strings.Split(text, separator) {
		number, isRun := strings.CutPrefix(part, "run ")
		if n, err := strconv.Atoi(number); isRun && err == nil && n > 0 {
			c.run = n
		} else if root, isCell := strings.CutPrefix(part, "cell "); isCell {
			c.root = root
		} else {
			c.buttons = append(c.buttons, part)
		}
	}
	return c
}

func (c choice) String() string {
	parts := slices.Clone(c.buttons)
	if c.run > 0 {
		parts = append(parts, "run "+strconv.Itoa(c.run))
	}
	if c.root != "" {
		parts = append(parts, "cell "+c.root)
	}
	return strings.Join(parts, separator)
}

// captions gives each button a name of its own. One whose caption could be taken
// for another button, or for a run or a cell, gets a number.
func captions(buttons []*nrn.Button) []string {
	names, seen := make([]string, len(buttons)), map[string]int{}
	for i, b := range buttons {
		name := strings.ReplaceAll(b.Caption, separator, " › ")
		if c := parseChoice(name); c.buttons == nil {
			name = "“" + name + "”"
		}
		if seen[name]++; seen[name] > 1 {
			name = fmt.Sprintf("%s (%d)", name, seen[name])
		}
		names[i] = name
	}
	return names
}

// find returns the button with a caption, or else the only one whose caption has that text in it, and its whole caption.
func find(buttons []*nrn.Button, caption string) (*nrn.Button, string, error) {
	names := captions(buttons)
	var like []int
	all := make([]Choice, len(names))
	for i, name := range names {
		if all[i].Value = name; name == caption {
			return buttons[i], name, nil
		} else if strings.Contains(strings.ToLower(name), strings.ToLower(caption)) {
			like = append(like, i)
		}
	}
	switch {
	case len(like) == 1:
		return buttons[like[0]], names[like[0]], nil
	case len(names) == 0:
		return nil, "", diag.Errorf(CodeChoose, diag.Pos{}, "there is no button %q; the script makes none", caption)
	}
	return nil, "", diag.Errorf(CodeChoose, diag.Pos{}, "%q is not one button among %s%s", caption, listed(all), suggest.Hint(caption, names))
}

// following gives the choices that press one more button, of those that appeared at a step.
func (s *session) following(step int) (next []choice) {
	names := captions(slices.Concat(s.offered[:step+1]...))
	for _, name := range names[len(names)-len(s.offered[step]):] {
		next = append(next, choice{buttons: append(slices.Clone(s.choice.buttons[:step]), name)})
	}
	return next
}

func (s *session) next() []choice { return s.following(len(s.offered) - 1) }

// choices lists what the script offers, as a tree that is open along the present choice.
func (s *session) choices(entry string) (all, buttons []Choice) {
	all = []Choice{{"", path.Base(entry) + " as it loads"}}
	add := func(c choice, detail string) {
		if n := len(c.buttons); c.run == 0 && c.root == "" {
			buttons = append(buttons, Choice{c.String(), strings.Repeat("› ", n-1) + c.buttons[n-1]})
		}
		all = append(all, Choice{c.String(), strings.ReplaceAll(c.String(), separator, " › ") + detail})
	}
	var expand func(step int)
	expand = func(step int) {
		if here := (choice{buttons: s.choice.buttons}); step == len(here.buttons) {
			for n := 1; s.runs > min(step, 1) && n <= min(s.runs, mostRuns); n++ {
				add(choice{here.buttons, n, s.choice.root}, fmt.Sprintf(" of %d", s.runs))
			}
			for i, tree := range s.capture.Cells {
				if len(s.capture.Cells) > 1 && i < mostCells {
					add(choice{here.buttons, s.choice.run, tree.Root}, " ("+diaglog.Count(tree.Sections, "section")+")")
				}
			}
		}
		expanded := step == len(s.choice.buttons)
		for _, c := range s.following(step) {
			if add(c, ""); !expanded && c.buttons[step] == s.choice.buttons[step] {
				expanded = true
				expand(step + 1)
			}
		}
		if !expanded && step+1 < len(s.offered) { // the button is from an earlier step
			add(choice{buttons: s.choice.buttons[:step+1]}, "")
			expand(step + 1)
		}
	}
	if expand(0); len(all) == 1 {
		return nil, nil
	}
	return all, buttons
}
