package format

import "strings"

// UnitSize returns the size in µm of a unit of length, as a file's attribute may spell it.
func UnitSize(name string) (size float64, known bool) {
	switch strings.TrimSuffix(strings.Replace(strings.ToLower(name), "metre", "meter", 1), "s") {
	case "nm", "nanometer":
		return 1e-3, true
	case "um", "µm", "μm", `\u00b5m`, "micron", "micrometer":
		return 1, true
	case "mm", "millimeter":
		return 1e3, true
	case "cm", "centimeter":
		return 1e4, true
	case "m", "meter":
		return 1e6, true
	}
	return 1, false
}
