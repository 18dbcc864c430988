package lems

import (
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"cablescope/internal/base/suggest"
	"cablescope/internal/base/xmldoc"
)

// A unit is scale·10^power of its dimension's SI unit, plus offset.
type unit struct {
	dimension     string
	power         int
	scale, offset float64
}

// powersOfTen lists NeuroML's units that are a power of ten of the SI unit, by dimension.
var powersOfTen = map[string]map[string]int{
	"area":                    {"m2": 0, "cm2": -4, "um2": -12},
	"capacitance":             {"F": 0, "uF": -6, "nF": -9, "pF": -12},
	"charge":                  {"C": 0},
	"charge_per_mole":         {"C_per_mol": 0, "nA_ms_per_amol": 6, "pC_per_umol": -6},
	"concentration":           {"mol_per_m3": 0, "mol_per_cm3": 6, "M": 3, "mM": 0, "uM": -3, "nM": -6},
	"conductance":             {"S": 0, "mS": -3, "uS": -6, "nS": -9, "pS": -12},
	"conductanceDensity":      {"S_per_m2": 0, "S_per_cm2": 4, "mS_per_cm2": 1, "uS_per_cm2": -2},
	"conductance_per_voltage": {"S_per_V": 0, "nS_per_mV": -6},
	"current":                 {"A": 0, "uA": -6, "nA": -9, "pA": -12},
	"currentDensity":          {"A_per_m2": 0, "uA_per_cm2": -2, "mA_per_cm2": 1},
	"idealGasConstantDims":    {"J_per_K_per_mol": 0, "fJ_per_K_per_umol": -9},
	"length":                  {"m": 0, "cm": -2, "um": -6},
	"per_time":                {"per_s": 0, "Hz": 0, "per_ms": 3},
	"per_voltage":             {"per_V": 0, "per_mV": 3},
	"permeability":            {"m_per_s": 0, "cm_per_s": -2, "um_per_ms": -3, "cm_per_ms": 1},
	"resistance":              {"ohm": 0, "kohm": 3, "Mohm": 6},
	"resistivity":             {"ohm_m": 0, "kohm_cm": 1, "ohm_cm": -2},
	"rho_factor":              {"mol_per_m_per_A_per_s": 0, "mol_per_cm_per_uA_per_ms": 11, "umol_per_cm_per_nA_per_ms": 8},
	"specificCapacitance":     {"F_per_m2": 0, "uF_per_cm2": -2},
	"substance":               {"mol": 0},
	"temperature":             {"K": 0},
	"time":                    {"s": 0, "ms": -3},
	"voltage":                 {"V": 0, "mV": -3},
	"volume":                  {"m3": 0, "litre": -3, "cm3": -6, "um3": -18},
}

func coreUnits() map[string]unit {
	units := map[string]unit{
		"":         {"none", 0, 1, 0},
		"degC":     {"temperature", 0, 1, 273.15},
		"e":        {"charge", 0, 1.602176634e-19, 0},
		"min":      {"time", 0, 60, 0},
		"hour":     {"time", 0, 3600, 0},
		"per_min":  {"per_time", 0, 1.0 / 60, 0},
		"per_hour": {"per_time", 0, 1.0 / 3600, 0},
	}
	for dimension, symbols := range powersOfTen {
		for symbol, power := range symbols {
			units[symbol] = unit{dimension, power, 1, 0}
		}
	}
	return units
}

// A displayUnit is what a model document counts a dimension in: 10^power of the SI unit.
type displayUnit struct {
	symbol string
	power  int
}

// displayUnits are Arbor's. Any other dimension stays in SI units.
var displayUnits = map[string]displayUnit{
	"concentration": {"mM", 0}, "conductance": {"uS", -6}, "conductanceDensity": {"S/cm2", 4}, "current": {"nA", -9},
	"length": {"um", -6}, "per_time": {"/ms", 3}, "permeability": {"cm/s", -2}, "resistance": {"Mohm", 6},
	"resistivity": {"ohm cm", -2}, "specificCapacitance": {"F/m2", 0}, "temperature": {"K", 0}, "time": {"ms", -3}, "voltage": {"mV", -3},
}

// FromSI converts a value in SI units to the unit that a model document uses for the dimension.
func FromSI(x float64, dimension string) float64 { return shift(x, -displayUnits[dimension].power) }

// shift multiplies by a power of ten in decimal, so that 0.7 s is 700 ms to the last digit.
func shift(x float64, power int) float64 {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	n, err := strconv.Atoi(exponent)
	if err != nil {
		return x
	}
	y, _ := strconv.ParseFloat(mantissa+"e"+strconv.Itoa(n+power), 64) // infinite if out of range
	return y
}

func (m *Model) declareUnit(e *xmldoc.Element) error {
	u := unit{dimension: e.Attr("dimension"), scale: 1}
	power := 0.0
	for _, field := range []struct {
		name string
		to   *float64
	}{{"power", &power}, {"powTen", &power}, {"scale", &u.scale}, {"offset", &u.offset}} {
		if _, ok := e.Lookup(field.name); ok {
			var err error
			if *field.to, err = e.Number(field.name); err != nil {
				return err
			}
		}
	}
	u.power = int(max(-400, min(400, power)))
	if e.Attr("symbol") != "" {
		m.units[e.Attr("symbol")], m.declared[e.Attr("symbol")] = u, e
	}
	return nil
}

// Quantity returns an attribute such as "-65 mV" in the unit that a model document uses for the dimension.
func (m *Model) Quantity(e *xmldoc.Element, name, dimension string) (float64, error) {
	x, err := m.si(e, name, dimension)
	return FromSI(x, dimension), err
}

// si returns an attribute in SI units. Only NeuroML's own dimensions are checked.
func (m *Model) si(e *xmldoc.Element, name, dimension string) (float64, error) {
	value, ok := e.Lookup(name)
	if !ok {
		return 0, e.Errorf("nml-attribute", "%v has no %s", e, name)
	}
	sign := min(1, span(value, "+-"))
	n := sign + numberLength(value[sign:])
	symbol := strings.TrimSpace(value[n:])
	if n == sign || span(symbol, nameCharacters) < len(symbol) {
		return 0, e.Errorf("nml-number", "%s of %v is %.40q, which is not a number with a unit, such as \"-65 mV\"", name, e, value)
	}
	u, ok := m.units[symbol]
	if !ok {
		return 0, e.Errorf("nml-unit", "%s of %v has the unknown unit %.40q%s", name, e, symbol, suggest.Hint(symbol, slices.Collect(maps.Keys(m.units))))
	}
	x, _ := strconv.ParseFloat(value[:n], 64) // infinite if out of range
	known := func(d string) bool { return d == "none" || powersOfTen[d] != nil }
	if u.dimension != dimension && known(dimension) && known(u.dimension) && (x != 0 || symbol != "") {
		if dimension == "none" {
			return 0, e.Errorf("nml-unit", "%s of %v is %.40q, and must be a number with no unit", name, e, value)
		}
		return 0, e.Errorf("nml-unit", "%s of %v is %.40q, and needs a unit of %s: %s", name, e, value, dimension,
			strings.Join(slices.Sorted(maps.Keys(powersOfTen[dimension])), ", "))
	}
	if x = shift(x, u.power)*u.scale + u.offset; math.IsInf(x, 0) || math.IsNaN(x) {
		return 0, e.Errorf("nml-number", "%s of %v is %.40q, which is too large", name, e, value)
	}
	return x, nil
}
