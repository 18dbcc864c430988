package swc

// Unit returns the µm in one of the file's units along x, y and z, as a mode takes
// them when it is given no scale: what the header says in [Auto], and otherwise 1.
func (f *File) Unit(mode Mode) [3]float64 {
	if mode, _ = ParseMode(string(mode)); mode != Auto || f.unit.line == 0 {
		return [3]float64{1, 1, 1}
	}
	return f.unit.size
}
