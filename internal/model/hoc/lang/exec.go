package lang

// A flow is how a statement ends.
type flow uint8

const (
	finished flow = iota
	broke
	continued
	returned
)

// leaves says whether a loop ends after its body has, and then how the loop itself ends.
func (f flow) leaves() (flow, bool) {
	if f == returned {
		return returned, true
	}
	return finished, f == broke
}

func (in *Interpreter) exec(s *statement) flow {
	if s == nil {
		return finished
	}
	if !s.source.Library {
		in.current = s
	}
	in.Spend(1)
	in.enter()
	how := in.step(s.node)
	in.depth--
	return how
}

func (in *Interpreter) step(n node) flow {
	switch n := n.(type) {
	case block:
		for _, s := range n {
			if how := in.exec(s); how != finished {
				return how
			}
		}
	case *conditional:
		if in.number(n.test) != 0 {
			return in.exec(n.then)
		}
		return in.exec(n.otherwise)
	case *loop:
		for in.exec(n.start); n.test == nil || in.number(n.test) != 0; in.exec(n.step) {
			if how, over := in.exec(n.body).leaves(); over {
				return how
			}
		}
	case *count:
		return in.count(n)
	case *segmentLoop:
		return in.segmentLoop(n)
	case *sectionLoop:
		return in.sectionLoop(n)
	case *iteration:
		body := &resumption{body: n.body, frame: in.frame}
		in.call(n.iterator, body)
		return body.left
	case yielding:
		return in.yield()
	case *inSection:
		if self := in.frame.self; self != nil && self.prototype {
			return finished // outside its procedures, a template has no sections to change
		}
		if s, ok := in.eval(n.section).Ref.(Section); ok {
			return in.execIn(s, n.body)
		}
		return in.exec(n.body)
	case *returning:
		if n.value != nil {
			in.frame.result = in.eval(n.value)
		}
		return returned
	case jump:
		return flow(n)
	case stopping:
		panic(stopped{})
	default:
		in.simple(n)
	}
	return finished
}

// simple runs a statement that holds no other.
func (in *Interpreter) simple(n node) {
	switch n := n.(type) {
	case *access:
		s := in.asSection(in.eval(n.section))
		in.sections[len(in.sections)-1] = s
	case *connection:
		child, parent := in.eval(n.child), in.eval(n.parent)
		if parent.Ref == nil {
			parent.Ref = in.Section()
		}
		in.host.Connect(in.asSection(child), child.Num, in.asSection(parent), in.CheckPosition(parent.Num))
	case *insertion:
		in.host.Insert(in.Section(), n.mechanism, n.remove)
	case *pointing:
		in.host.SetPointer(in.address(n.pointer), in.address(n.target))
	case *declaration:
		for _, d := range n.names {
			if v, ok := d.name.(*variable); !ok {
				in.assign(in.place(d.name), '=', Obj(nil))
			} else {
				v.symbol.Kind = n.kind
				v.symbol.inBody = v.symbol.inBody || in.frame.self != nil && in.frame.self.prototype
				in.dimension(v.symbol, in.frame.self, in.integers(d.dims))
			}
		}
	case printing:
		for _, item := range n {
			switch v := in.eval(item); r := v.Ref.(type) {
			case *string:
				in.print(*r)
			case *Object:
				in.print(r.String() + " ")
			default:
				in.print(formatNumber(in.asNumber(v)) + " ")
			}
		}
		in.print("\n")
	default:
		in.eval(n)
	}
}

func (in *Interpreter) execIn(s Section, body *statement) flow {
	depth := len(in.sections)
	in.Push(s)
	how := in.exec(body)
	in.unwind(depth)
	return how
}

func (in *Interpreter) count(n *count) flow {
	counter := in.place(n.counter)
	from, last := in.eval(n.first), in.number(n.last)+in.Epsilon
	for in.assign(counter, '=', from); in.asNumber(counter) <= last; in.assign(counter, '+', Num(1)) {
		if how, over := in.exec(n.body).leaves(); over {
			return how
		}
	}
	return finished
}

func (in *Interpreter) segmentLoop(n *segmentLoop) flow {
	position, nseg := in.place(n.position), in.Section().Nseg()
	from, to := -1, nseg
	if n.ends != nil && in.number(n.ends) == 0 {
		from, to = 0, nseg-1
	}
	for i := from; i <= to; i++ {
		in.assign(position, '=', Num(max(0, min((float64(i)+0.5)/float64(nseg), 1))))
		if how, over := in.exec(n.body).leaves(); over {
			return how
		}
	}
	return finished
}

// sectionLoop runs forall, forsec or ifsec. Within an object, a loop that is
// not over a list sees only that object's own sections.
func (in *Interpreter) sectionLoop(n *sectionLoop) flow {
	var sections []Section
	var pattern matcher
	listed := false
	if n.filter != nil {
		filter := in.eval(n.filter)
		if o, ok := filter.Ref.(*Object); !ok {
			pattern = in.pattern(*in.asString(filter), false)
		} else if set, ok := nativeOf(o).(SectionSet); ok {
			sections, listed = set.Sections(), true
		} else if listed = true; !isInert(filter) {
			in.Failf("expected a SectionList or a string, and found %s", o)
		}
	}
	if n.once {
		accessed := in.Section()
		chosen := !listed && pattern(accessed.Name())
		for _, s := range sections {
			chosen = chosen || s == accessed
		}
		if in.Spend(len(sections) / 16); chosen {
			return in.exec(n.body)
		}
		return finished
	}
	self := in.frame.self
	if !listed {
		if self == nil {
			in.collectCells()
		}
		sections = in.host.Sections()
	}
	in.Spend(len(sections) / 4)
	for _, s := range sections {
		if s.Deleted() || !listed && self != nil && s.Owner() != self || pattern != nil && !pattern(s.Name()) {
			continue
		}
		if how, over := in.execIn(s, n.body).leaves(); over {
			return how
		}
	}
	return finished
}

// collectCells deletes the sections of the objects that have been let go.
func (in *Interpreter) collectCells() {
	if in.littered {
		for _, s := range in.host.Sections() {
			if s.Owner() != nil {
				in.Live()
				return
			}
		}
	}
}

func nativeOf(o *Object) any {
	if o == nil {
		return nil
	}
	return o.Native
}

// yield runs the body of the loop that called this iterator, with that loop's variables.
func (in *Interpreter) yield() flow {
	iterator := in.frame
	r := iterator.body
	if r == nil {
		in.Failf("iterator_statement is outside any iterator")
	}
	// The copy shares the loop's variables, and keeps the iterator's in the chain of callers.
	resumed := *r.frame
	resumed.caller, in.frame = iterator, &resumed
	how, over := in.exec(r.body).leaves()
	in.frame, r.frame.result, r.left = iterator, resumed.result, how
	if over {
		return returned
	}
	return finished
}
