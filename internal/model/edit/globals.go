package edit

import (
	"slices"
	"strconv"
	"strings"

	"cablescope/internal/base/sexpr"
)

// BaseName returns a mechanism's name without what it derives in place: "pas" for "pas/e=-65".
func BaseName(mechanism string) string {
	name, _, _ := strings.Cut(mechanism, "/")
	return name
}

// Global returns the value that a name such as "pas/e=-65" gives a global, or nil.
func Global(mechanism, name string) *float64 {
	_, settings, _ := strings.Cut(mechanism, "/")
	for setting := range strings.SplitSeq(settings, ",") {
		if text, ok := strings.CutPrefix(setting, name+"="); ok {
			if x, err := strconv.ParseFloat(text, 64); err == nil {
				return &x
			}
		}
	}
	return nil
}

// WithGlobal returns a mechanism's name with a global set, or unset for nil.
func WithGlobal(mechanism, name string, value *float64) string {
	base, suffix, _ := strings.Cut(mechanism, "/")
	settings := slices.DeleteFunc(strings.Split(suffix, ","), func(s string) bool { return s == "" || strings.HasPrefix(s, name+"=") })
	if value != nil {
		settings = append(settings, name+"="+sexpr.Float(*value))
	}
	return strings.TrimSuffix(base+"/"+strings.Join(settings, ","), "/")
}
