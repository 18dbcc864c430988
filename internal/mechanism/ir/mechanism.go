package ir

import (
	"slices"
	"sync"

	"cablescope/core/diag"
)

// A Quantity is the kind of value that a [Symbol] stands for.
type Quantity uint8

// The quantities that a mechanism can read.
const (
	Variable    Quantity = iota // the mechanism's own [Field] of that name
	Voltage                     // mV
	PeerVoltage                 // mV at the far side of a junction
	Time                        // ms: the start of the step; in Step and PostEvent too; in Receive, when the event takes effect
	Dt                          // ms
	Celsius                     // °C
	Diameter                    // µm, the CV's mean
	Area                        // µm², the CV's
	Weight                      // of the event, in Receive
	Connection                  // which of its synapse's connections the event came by, from 0, in Receive
	SpikeAge                    // ms from the spike to the end of the step, in PostEvent
	IonInside                   // mM, of the named ion
	IonOutside                  // mM
	IonReversal                 // mV
	IonCurrent                  // mA/cm², outward: the CV's total from the latest currents, and 0 before the first
	IonCharge                   // elementary charges
	Scratch                     // free for a pass's own unknowns; never left in a Mechanism
)

// A Symbol names a value. Name is set for a Variable, an ion's quantity and Scratch.
type Symbol struct {
	Quantity Quantity
	Name     string
}

// Read returns the value of a quantity that needs no name.
func Read(q Quantity) *Expr { return Var(Symbol{Quantity: q}) }

// OfIon reports whether the symbol's Name is an ion.
func (s Symbol) OfIon() bool { return s.Quantity >= IonInside && s.Quantity <= IonCharge }

// A Kind says how a mechanism is attached to a cell.
type Kind uint8

// The kinds of mechanism.
const (
	Density  Kind = iota // painted; currents in mA/cm², conductances in S/cm²
	Point                // placed; currents in nA, conductances in µS
	Junction             // as Point; the kernel multiplies its currents by the connection's weight
	Reversal             // computes reversal potentials, and nothing else
)

func (k Kind) String() string { return [...]string{"density", "point", "junction", "reversal"}[k] }

// A Role says who sets a [Field].
type Role uint8

// The roles of a field.
const (
	Parameter Role = iota // set when painted or placed; never assigned by a block
	Global                // set by deriving the mechanism; never assigned by a block
	State                 // integrated
	Assigned              // any other value that lasts from one block to the next
)

// A Field is a value that each instance of a mechanism has. A State or an
// Assigned starts at Default, and can be probed. The kernel drops the ones that
// nothing reads, and hoists the ones that only Init assigns.
type Field struct {
	Name    string
	Role    Role
	Default float64
	Unit    string
}

// An Assign gives a field its next value.
type Assign struct {
	Field string
	Value *Expr
}

// A Block is a set of simultaneous assignments: each value reads the fields as
// they were before the block.
type Block []Assign

// A Current is one outward current, and the slope ∂i/∂v that the implicit
// voltage step uses. The kernel is quickest when Value is Conductance·(v − e).
type Current struct {
	Ion                string // empty for a non-specific current
	Value, Conductance *Expr
}

// A Write gives an ion's quantity a value.
type Write struct {
	To    Symbol
	Value *Expr
}

// An Ion is one that a mechanism uses.
type Ion struct {
	Name   string
	Charge int // the charge that the mechanism requires, or 0 for any

	// Concentration says that it declares a use of either concentration, even if no expression reads one.
	Concentration bool
}

// A Mechanism is a channel, pool, synapse, junction or reversal potential
// method. It is immutable once a front end returns it.
type Mechanism struct {
	Name   string
	Kind   Kind
	About  string   // a line for people, with the source of the equations
	At     diag.Pos // where it is defined
	Fields []Field
	Ions   []Ion

	// Init runs twice before the first step, with the concentrations written
	// in between, or once under NEURON's conventions. Each run starts from the
	// fields' defaults.
	Init Block

	// Currents and Update are evaluated together at the start of each step,
	// both from the fields as they were before.
	Currents []Current
	Update   Block

	// Step advances the states by Dt, at the new voltage.
	Step Block

	// Derivatives gives d(state)/dt for the states that have one. The kernel
	// does not use it; analyses and export do.
	Derivatives Block

	// Receive handles an event, and PostEvent a spike of the cell (Point only).
	Receive, PostEvent Block

	// Wake delivers the events that a Point has sent itself. It runs after the
	// step's other events, and changes nothing where Due is 0. Due is nil if there is no Wake.
	Wake Block
	Due  *Expr
	// WakeTime is when the first of those events is due, in ms. It is nil if Due is.
	WakeTime *Expr

	// Connections is how many connections to one instance it keeps a state for,
	// or 0 if it cannot tell them apart.
	Connections int

	// Writes of a Density set IonInside or IonOutside after Init and after
	// Step, from the fields as they then are. The CV's concentration is the
	// mean by area of these and, where there is no writer, the initial value.
	// A write of IonReversal comes before the currents.
	Writes []Write

	// Linear marks a Point whose instances on one CV, if their parameters are
	// equal, act as one instance that holds the sum of their states.
	Linear bool

	// ForNeuron says that the source is in NEURON's dialect.
	ForNeuron bool

	// Notes concern a cell that uses the mechanism. An error keeps it from running.
	Notes diag.List

	// Centred returns the mechanism for the second-order method, and the same
	// one each time. Its Step is of second order if all that it reads but its own
	// states is as it is in the middle of the step, and each of its blocks takes
	// Time as it is given. Where Centred is nil, that holds already.
	Centred func() (*Mechanism, error)
}

// LeadOf names the field in which a centred mechanism keeps how far a state moves in half a step.
func LeadOf(state string) string { return state + "'" }

// Field finds a field by name.
func (m *Mechanism) Field(name string) (Field, bool) {
	if i := slices.IndexFunc(m.Fields, func(f Field) bool { return f.Name == name }); i >= 0 {
		return m.Fields[i], true
	}
	return Field{}, false
}

// FieldNames lists the fields that have one of the roles.
func (m *Mechanism) FieldNames(roles ...Role) []string {
	var names []string
	for _, f := range m.Fields {
		if slices.Contains(roles, f.Role) {
			names = append(names, f.Name)
		}
	}
	return names
}

// RenameIons returns a copy in which each ion that is a key of names has the
// corresponding value as its name.
func (m *Mechanism) RenameIons(names map[string]string) *Mechanism {
	rename := func(ion string) string {
		if to, ok := names[ion]; ok {
			return to
		}
		return ion
	}
	substitute := Substituter(func(s Symbol) *Expr {
		if s.OfIon() {
			return Var(Symbol{s.Quantity, rename(s.Name)})
		}
		return nil
	})
	c := m.Rewrite(substitute) // whose slices are its own
	c.Ions = slices.Clone(m.Ions)
	for i := range c.Ions {
		c.Ions[i].Name = rename(c.Ions[i].Name)
	}
	for i := range c.Currents {
		c.Currents[i].Ion = rename(c.Currents[i].Ion)
	}
	for i := range c.Writes {
		c.Writes[i].To.Name = rename(c.Writes[i].To.Name)
	}
	if m.Centred != nil {
		c.Centred = sync.OnceValues(func() (*Mechanism, error) {
			centred, err := m.Centred()
			if err != nil {
				return nil, err
			}
			return centred.RenameIons(names), nil
		})
	}
	return c
}

func mapped[T any](items []T, f func(T) T) []T {
	var results []T
	for _, item := range items {
		results = append(results, f(item))
	}
	return results
}
