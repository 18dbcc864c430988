package format

// A Repair is one step that changes a cell after it is read. Package repair names the
// operations, says which fields each takes, and applies them.
type Repair struct {
	Op string `json:"op"`

	// Where: the subtree that starts with a segment, or with neither of these the whole cell. The
	// segment is one of the cell before any repair, so that a step does not depend on those before it.
	Segment *int `json:"segment,omitempty"`
	Line    int  `json:"line,omitempty"` // of the file; it finds the segment, or confirms it
	Only    bool `json:"only,omitempty"` // that segment, without its subtree

	Tag     *int       `json:"tag,omitempty"`
	Radius  float64    `json:"radius,omitempty"` // µm
	Window  int        `json:"window,omitempty"` // points
	Factors [3]float64 `json:"factors,omitzero"` // along x, y and z
	Step    float64    `json:"step,omitempty"`   // µm
	Axis    string     `json:"axis,omitempty"`   // "x", "y" or "z"
}
