package inspect

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/format"
	"cablescope/internal/format/load"
)

// Printable replaces the characters of a file's text that could steer a terminal.
func Printable(s string) string {
	return strings.Map(func(r rune) rune {
		if r == '\t' {
			return ' '
		} else if unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

type printer struct {
	strings.Builder
	most int // the longest list that is printed whole
}

// Text writes the report for people. Unless all is set, long lists are cut short.
func (r *Report) Text(all bool) string {
	p := printer{most: 8}
	if all {
		p.most = 1 << 30
	}
	title := load.Name(r.Format)
	if r.Cell != "" {
		title += fmt.Sprintf(", cell %q", r.Cell)
	}
	branches := strings.Replace(diaglog.Count(len(r.Branches), "branch"), "hs", "hes", 1)
	p.linef("%s (%s): %s in %s", r.File, title, diaglog.Count(r.Segments, "segment"), branches)
	p.summary(r)
	p.interpretations(r.Interpretations)
	p.health(r.Health)
	if len(r.Cells) > 1 {
		p.list("Cells in the file (choose with --cell)", r.Cells)
	}
	if r.Interpretations == nil { // otherwise the labels are only the tags' names
		p.list("Labels", r.Labels)
	}
	p.list("Metadata", slices.DeleteFunc(slices.Clone(r.Metadata), func(s string) bool { return s == "" }))
	p.queries(r)
	return p.String()
}

func (p *printer) linef(format string, args ...any) {
	p.WriteString(Printable(fmt.Sprintf(format, args...)) + "\n")
}

func (p *printer) list(title string, items []string) {
	if len(items) == 0 {
		return
	}
	p.WriteByte('\n')
	p.linef("%s", title)
	for _, item := range items[:min(len(items), p.most)] {
		p.linef("  %s", item)
	}
	if len(items) > p.most {
		p.linef("  … and %d more (--all lists them)", len(items)-p.most)
	}
}

// table writes rows whose first column is aligned left, and the rest right.
func (p *printer) table(rows [][]any) {
	width := 0
	for _, row := range rows {
		width = max(width, len(row[0].(string)))
	}
	var out strings.Builder
	w := tabwriter.NewWriter(&out, 0, 0, 2, ' ', tabwriter.AlignRight)
	for _, row := range rows {
		fmt.Fprintf(w, "%-*s\t", width, row[0])
		for _, cell := range row[1:] {
			if x, ok := cell.(float64); ok {
				cell = fmt.Sprintf("%.1f", x)
			}
			fmt.Fprint(w, cell, "\t")
		}
		fmt.Fprintln(w)
	}
	w.Flush()
	p.WriteString("\n" + out.String())
}

func (p *printer) summary(r *Report) {
	rows := [][]any{{"tag", "length µm", "area µm²", "volume µm³", "forks", "terminals", "max path µm", "max order"}}
	add := func(name string, s Summary) {
		rows = append(rows, []any{name, s.Length, s.Area, s.Volume, s.Forks, s.Terminals, s.MaxDistance, s.MaxOrder})
	}
	for _, t := range r.Tags {
		add(fmt.Sprint(t.Tag, " ", t.Name), t.Summary)
	}
	add("all", r.Total)
	p.table(rows)
}

func (p *printer) interpretations(all []Interpretation) {
	if all == nil {
		return
	}
	heading := "SWC mode"
	if all[0].Mode == format.ASCModes()[0] {
		heading = "ASC mode"
	}
	rows := [][]any{{heading, "segments", "branches", "length µm", "soma area µm²"}}
	var remarks []string
	for _, in := range all {
		name := in.Mode
		if in.Chosen {
			name += " (shown)"
		}
		if in.Refusal == nil {
			rows = append(rows, []any{name, in.Segments, in.Branches, in.Length, in.SomaArea})
		} else {
			rows = append(rows, []any{name, "refuses", "-", "-", "-"})
		}
		if d := cmp.Or(in.Refusal, in.Warning); d != nil {
			remarks = append(remarks, fmt.Sprintf("  %s: line %d: %s", in.Mode, d.Line, d.Message))
		}
	}
	p.table(rows)
	for i, remark := range remarks {
		if i == 0 {
			p.WriteByte('\n')
		}
		p.linef("%s", remark)
	}
}

func (p *printer) health(checks []Check) {
	p.WriteByte('\n')
	if !slices.ContainsFunc(checks, func(c Check) bool { return c.Count > 0 }) {
		p.linef("Health: all %d checks pass", len(checks))
		return
	}
	p.linef("Health")
	for _, c := range checks {
		if c.Count == 0 {
			continue
		}
		p.linef("  %s: %d", c.Title, c.Count)
		shown := c.Findings[:min(len(c.Findings), p.most/4)]
		for _, f := range shown {
			where := ""
			if f.Line > 0 {
				where = fmt.Sprintf("line %d, ", f.Line)
			}
			if f.Location != nil {
				where += locationText(*f.Location) + ": "
			}
			p.linef("    %s%s", where, f.Message)
		}
		if len(shown) < c.Count {
			p.linef("    … and %d more", c.Count-len(shown))
		}
	}
}

func locationText(l morph.Location) string { return fmt.Sprintf("(location %d %.6g)", l.Branch, l.Pos) }

func cableText(c morph.Cable) string {
	return fmt.Sprintf("(cable %d %.6g %.6g)", c.Branch, c.Prox, c.Dist)
}

func texts[T any](items []T, format func(T) string) []string {
	out := make([]string, len(items))
	for i, item := range items {
		out[i] = format(item)
	}
	return out
}

func (p *printer) queries(r *Report) {
	section := func(title string, items []string) {
		if p.list(title, items); len(items) == 0 {
			p.WriteByte('\n')
			p.linef("%s", title)
		}
	}
	for _, e := range slices.Sorted(maps.Keys(r.Regions)) {
		length := 0.0
		for _, c := range r.Regions[e] {
			length += (c.Dist - c.Prox) * r.Branches[c.Branch].Length
		}
		section(fmt.Sprintf("Region %s: %s, %.1f µm", e, diaglog.Count(len(r.Regions[e]), "cable"), length), texts(r.Regions[e], cableText))
	}
	for _, e := range slices.Sorted(maps.Keys(r.Locsets)) {
		section(fmt.Sprintf("Locset %s: %s", e, diaglog.Count(len(r.Locsets[e]), "location")), texts(r.Locsets[e], locationText))
	}
	for _, e := range slices.Sorted(maps.Keys(r.CVs)) {
		i := -1
		section(fmt.Sprintf("Policy %s: %s", e, diaglog.Count(len(r.CVs[e]), "CV")), texts(r.CVs[e], func(c CV) string {
			i++
			return fmt.Sprintf("CV %d, parent %d: %s", i, c.Parent, strings.Join(texts(c.Cables, cableText), " "))
		}))
	}
}
