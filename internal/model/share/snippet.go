package share

import (
	"fmt"
	"html"
	"maps"
	"slices"
	"strings"
)

// A Figure is an embedded figure, to be written into someone's page.
type Figure struct {
	Attributes map[string]string
	Document   []byte // a model document, if no attribute gives the source
}

// Script returns the tag that defines the element, from the site at an address.
func Script(site string) string {
	return fmt.Sprintf(`<script type="module" src="%s/cablescope.js"></script>`, html.EscapeString(strings.TrimSuffix(site, "/")))
}

// HTML returns the element. The fallback is markup, which is shown until the figure is ready.
func (f Figure) HTML(fallback string) string {
	var out strings.Builder
	out.WriteString("<cablescope-figure")
	for _, name := range slices.Sorted(maps.Keys(f.Attributes)) {
		if out.WriteString(" " + name); f.Attributes[name] != "" {
			fmt.Fprintf(&out, `="%s"`, html.EscapeString(f.Attributes[name]))
		}
	}
	out.WriteString(">")
	if f.Document != nil {
		// JSON has "<" only in strings, where its escape cannot end the script.
		fmt.Fprintf(&out, "<script type=\"text/plain\">\n%s\n</script>", strings.ReplaceAll(strings.TrimSpace(string(f.Document)), "<", `\u003c`))
	}
	return out.String() + fallback + "</cablescope-figure>"
}

// Sphinx returns the directive.
func (f Figure) Sphinx() string {
	lines := []string{strings.TrimSpace(".. cablescope:: " + f.Attributes["src"])}
	for _, name := range slices.Sorted(maps.Keys(f.Attributes)) {
		if name != "src" { // any further lines of a value must stand further in
			lines = append(lines, "   "+strings.TrimSpace(":"+name+": "+strings.ReplaceAll(f.Attributes[name], "\n", "\n      ")))
		}
	}
	if f.Document != nil {
		lines = append(lines, "", "   "+strings.ReplaceAll(strings.TrimSpace(string(f.Document)), "\n", "\n   "))
	}
	return strings.Join(lines, "\n") + "\n"
}
