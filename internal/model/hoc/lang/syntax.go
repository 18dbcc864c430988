package lang

// A node is an expression or a statement. Names are resolved to symbols as they
// are parsed, but what a symbol is may change until it is used.
type node any

// Expressions.
type (
	number   float64
	text     struct{ value *string }
	variable struct{ symbol *Symbol }
	local    struct {
		slot   int
		object bool
	}
	// A parameter is $1, $s1, $o1 or $&1.
	parameter struct {
		kind  string
		index node
	}
	indexed struct {
		base    node
		indexes []node
	}
	member struct {
		base node
		name string
	}
	// A call also stands for a range variable at a position, and for the section and position of a connect.
	call struct {
		callee node
		args   []node
	}
	instance struct {
		class *Symbol
		args  []node
	}
	address struct{ of node }
	unary   struct {
		op      byte
		operand node
	}
	binary struct {
		op          opcode
		left, right node
	}
	// An assignment's op is '=', or the first character of "+=" and the like.
	assignment struct {
		op            byte
		target, value node
	}
	// A taper is target(from:to) = first:last.
	taper struct{ target, from, to, first, last node }
)

type opcode uint8

const (
	opOr opcode = iota + 1
	opAnd
	opEqual
	opUnequal
	opLess
	opAtMost
	opGreater
	opAtLeast
	opAdd
	opSubtract
	opMultiply
	opDivide
	opModulo
	opPower
)

// A statement is a node with its place.
type statement struct {
	node
	source *Source
	line   int
}

// Statements.
type (
	block       []*statement
	conditional struct {
		test            node
		then, otherwise *statement
	}
	// A loop is while, or for with three parts. Any of them may be nil.
	loop struct {
		start, step, body *statement
		test              node
	}
	count struct {
		counter, first, last node
		body                 *statement
	}
	// A segmentLoop is for (x) or for (x, ends).
	segmentLoop struct {
		position, ends node
		body           *statement
	}
	iteration struct {
		iterator *call
		body     *statement
	}
	// A sectionLoop is forall if it has no filter, forsec, or with once ifsec.
	sectionLoop struct {
		filter node
		once   bool
		body   *statement
	}
	// An inSection is a name with a statement after it, which runs in that section if the name is one.
	inSection struct {
		section node
		body    *statement
	}
	access     struct{ section node }
	connection struct {
		child  *call
		parent node
	}
	insertion struct {
		mechanism string
		remove    bool
	}
	pointing    struct{ pointer, target node }
	declaration struct {
		kind  Kind
		names []declared
	}
	printing  []node
	reading   struct{ into node }
	returning struct{ value node }
	jump      flow
	yielding  struct{} // iterator_statement
	stopping  struct{}
)

type declared struct {
	name node // a variable, or a local or a parameter that is an object
	dims []node
}

// A routine is a proc, func, obfunc or iterator.
type routine struct {
	kind   string
	name   string
	class  *Class // nil at the top level
	locals int
	body   *statement
}

func (r *routine) inLibrary() bool { return r.body.source.Library && r.body.source.Name != "" }
