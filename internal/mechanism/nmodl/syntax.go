package nmodl

// A file is a parsed NMODL source.
type file struct {
	title  string
	header []string

	kind     string // SUFFIX, POINT_PROCESS or JUNCTION_PROCESS
	name     word
	ions     []useIon
	currents []current
	ranges   []word
	globals  []word
	foreign  []foreign

	sends         bool // whether the code has a net_send or a WATCH
	testsForStart bool // whether it compares t with 0
	random        bool // whether it draws random numbers
	watches       int
	verbatim      []verbatim // those outside any block

	declarations []declaration
	blocks       []*block

	// forNeuron says that the file uses something that Arbor's compiler refuses.
	// Where the two simulators' numerics differ, such a file gets NEURON's.
	forNeuron bool
}

// A word is a name and its place.
type word struct {
	text string
	at   pos
}

// A foreign variable is one whose value lies outside the mechanism, such as a POINTER.
type foreign struct {
	word
	keyword string
}

type useIon struct {
	name        word
	read, write []word
	valence     *float64 // VALENCE 2
	valenceName word     // VALENCE z
}

// A current is a NONSPECIFIC_CURRENT or, with the opposite sign, an ELECTRODE_CURRENT.
type current struct {
	word
	electrode bool
}

// A declaration introduces one variable or array.
type declaration struct {
	word
	section string   // PARAMETER, ASSIGNED, STATE, CONSTANT, UNITS or LOCAL
	size    int      // 0 for a scalar
	value   *float64 // the default, or a state's START
	unit    string
}

// A block is INITIAL, BREAKPOINT, a FUNCTION, or another body of statements.
type block struct {
	word // the keyword itself, for a block that has no name
	kind string
	args []word
	body []statement

	assigns   map[string]bool // the names that it assigns directly
	nonlinear bool            // whether a derivative is written as a nonlinear function of its own state
	solves    []statement     // of BREAKPOINT, while it is parsed
	table     *table
}

// A table is the range of a TABLE statement.
type table struct {
	word
	from, to expression
}

func (b *block) callable() bool {
	return b.kind == "FUNCTION" || b.kind == "PROCEDURE" || b.kind == "FUNCTION_TABLE"
}

type expression interface{ place() pos }

type (
	number struct {
		at      pos
		value   float64
		integer bool // as it is spelt
	}
	text struct{ at pos } // a string, which only printf can take
	// A reference is a variable, or one element of an array.
	reference struct {
		word
		index expression
	}
	call struct {
		word
		args []expression
	}
	// An operation has no left side if it is unary.
	operation struct {
		word
		left, right expression
	}
)

func (w word) place() pos   { return w.at }
func (n number) place() pos { return n.at }
func (t text) place() pos   { return t.at }

// A statement is one of the types below, or a call.
type statement interface{ place() pos }

type (
	assignment struct {
		reference
		derivative bool
		value      expression
	}
	locals struct {
		word
		names []declaration
	}
	conditional struct {
		word
		test            expression
		then, otherwise []statement
	}
	// A loop is FROM counter = first TO last BY step. The step may be nil.
	loop struct {
		word
		first, last, step expression
		body              []statement
	}
	while struct {
		word
		test expression
		body []statement
	}
	// A nested block is a bare { … }, or the INITIAL inside NET_RECEIVE.
	nested struct {
		word
		body []statement
	}
	// A verbatim is the C code of a VERBATIM block.
	verbatim struct{ word }
	// A watch sends an event with its flag whenever its test becomes true.
	watch struct {
		word
		index      int // among the file's
		test, flag expression
	}
	// An ignored statement has an effect in NEURON that it does not have here.
	ignored struct {
		word
		effect string
	}
	solve struct {
		word   // the block to solve
		method word
		steady bool
	}
	// A reaction is ~ left <-> right (forward, backward). The backward rate of
	// ~ left -> right (forward) is nil.
	reaction struct {
		word
		left, right       []term
		forward, backward expression
	}
	// An influx is ~ species << (rate).
	influx struct {
		reference
		rate expression
	}
	// An equation is CONSERVE left = right, or ~ left = right.
	equation struct {
		word
		left, right expression
	}
	// A compartment is COMPARTMENT counter, volume { species }. The counter is optional.
	compartment struct {
		word
		counter word
		volume  expression
		species []word
	}
)

// A term is one species of a reaction, and its stoichiometric coefficient.
type term struct {
	reference
	count int
}
