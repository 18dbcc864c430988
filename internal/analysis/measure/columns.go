package measure

import (
	"math"
	"slices"

	"cablescope/internal/base/numeral"
)

// A Column is one measure of a T. The lists of them below are what the JSON,
// the CSV, the page and the figures all show.
type Column[T any] struct {
	Key         string // in JSON, CSV and flags; it must not change
	Title, Unit string
	Decimals    int // for people to read
	Of          func(*T) float64
}

// Format writes a value for people. From a thousand up it has no decimals, and NaN is a dash.
func (c Column[T]) Format(x float64) string {
	switch {
	case math.IsNaN(x):
		return "–"
	case x >= 1000:
		return numeral.Fixed(x, 0)
	}
	return numeral.Fixed(x, c.Decimals)
}

// Find returns the column with a key.
func Find[T any](columns []Column[T], key string) (c Column[T], ok bool) {
	if i := slices.IndexFunc(columns, func(c Column[T]) bool { return c.Key == key }); i >= 0 {
		return columns[i], true
	}
	return c, false
}

// Keys lists the keys of columns.
func Keys[T any](columns []Column[T]) (keys []string) {
	for _, c := range columns {
		keys = append(keys, c.Key)
	}
	return keys
}

// TotalColumns are the measures of a kind of neurite.
var TotalColumns = []Column[Totals]{
	{"length", "Length", "µm", 1, func(t *Totals) float64 { return t.Length }},
	{"area", "Area", "µm²", 1, func(t *Totals) float64 { return t.Area }},
	{"volume", "Volume", "µm³", 1, func(t *Totals) float64 { return t.Volume }},
	{"max_path_distance", "Path", "µm", 1, func(t *Totals) float64 { return t.MaxPath }},
	{"max_radial_distance", "Reach", "µm", 1, func(t *Totals) float64 { return t.MaxRadial }},
	{"stems", "Stems", "", 0, func(t *Totals) float64 { return float64(t.Stems) }},
	{"sections", "Sections", "", 0, func(t *Totals) float64 { return float64(t.Sections) }},
	{"forks", "Forks", "", 0, func(t *Totals) float64 { return float64(t.Forks) }},
	{"tips", "Tips", "", 0, func(t *Totals) float64 { return float64(t.Tips) }},
	{"max_order", "Order", "", 0, func(t *Totals) float64 { return float64(t.MaxOrder) }},
	{"max_strahler", "Strahler", "", 0, func(t *Totals) float64 { return float64(t.MaxStrahler) }},
	{"mean_tortuosity", "Tortuosity", "", 3, func(t *Totals) float64 { return t.Tortuosity.Value() }},
	{"mean_partition_asymmetry", "Asymmetry", "", 3, func(t *Totals) float64 { return t.Asymmetry.Value() }},
	{"mean_remote_angle", "Fork angle", "°", 1, func(t *Totals) float64 { return t.RemoteAngle.Value() }},
}

// SomaColumns are the measures of the soma.
var SomaColumns = []Column[Soma]{
	{"soma_area", "Soma area", "µm²", 1, func(s *Soma) float64 { return s.Area }},
	{"soma_volume", "Soma volume", "µm³", 1, func(s *Soma) float64 { return s.Volume }},
	{"soma_radius", "Soma radius", "µm", 2, func(s *Soma) float64 { return s.Radius }},
}

// SectionColumns are the measures of a section.
var SectionColumns = []Column[Section]{
	{"length", "Section length", "µm", 1, func(s *Section) float64 { return s.Length }},
	{"area", "Section area", "µm²", 1, func(s *Section) float64 { return s.Area }},
	{"volume", "Section volume", "µm³", 2, func(s *Section) float64 { return s.Volume }},
	{"diameter", "Mean diameter", "µm", 2, func(s *Section) float64 { return s.Diameter }},
	{"order", "Branch order", "", 0, func(s *Section) float64 { return float64(s.Order) }},
	{"strahler", "Strahler order", "", 0, func(s *Section) float64 { return float64(s.Strahler) }},
	{"children", "Children", "", 0, func(s *Section) float64 { return float64(s.Children) }},
	{"path_distance", "Path to its end", "µm", 1, func(s *Section) float64 { return s.PathDistance }},
	{"radial_distance", "Reach of its end", "µm", 1, func(s *Section) float64 { return s.RadialDistance }},
	{"tortuosity", "Tortuosity", "", 3, func(s *Section) float64 { return s.Tortuosity }},
	{"partition_asymmetry", "Partition asymmetry", "", 3, func(s *Section) float64 { return s.Asymmetry }},
	{"remote_angle", "Remote fork angle", "°", 1, func(s *Section) float64 { return s.RemoteAngle }},
}
