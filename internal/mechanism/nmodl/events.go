package nmodl

import (
	"fmt"
	"math"
	"slices"

	"cablescope/internal/mechanism/ir"
)

// never is the time of an empty place in a queue, and the weight of a connection that has had no event.
var never = ir.Const(1e300)

// A synapse can have this many events to itself pending, and one more for each connection.
const queueSize = 32

// events is the part of a translator that concerns NET_RECEIVE.
type events struct {
	arguments [][]*cell          // for each argument, its value on each connection
	ownWeight bool               // whether a connection's weight may differ from its events'
	late      map[*cell]*ir.Expr // the initial values that depend on the weight, which the first event brings

	queue    *queue
	delivery *delivery // the event being handled, if any
}

// A queue holds the events that a synapse has sent itself, in order of time.
type queue struct {
	times, flags, connections []*cell
	latest                    *cell // the time of the last that was sent with the flag 1, which net_move moves
	overflow                  *cell // NaN once an event found no room; it is added to the currents, so the run stops
	watches                   []*watcher
}

// A watcher is the state of one WATCH.
type watcher struct {
	test                              expression // nil if the code never reaches it
	active, wasTrue, flag, connection *cell
}

type delivery struct {
	connection *ir.Expr
	watching   *cell // whether it has run a WATCH
}

// hidden declares variables that the source does not name. They are dropped unless something reads them.
func (t *translator) hidden(name string, n int, r role, initial *ir.Expr) (cells []*cell) {
	name = t.freshName(name)
	for i := range n {
		w := word{name, t.name.at}
		if i > 0 {
			w.text = fmt.Sprintf("%s[%d]", name, i)
		}
		c := t.global(w, r, 0).cells[0]
		c.initial, cells = initial, append(cells, c)
	}
	return cells
}

// declareEvents declares the arguments of NET_RECEIVE, which each connection
// keeps from one event to the next, and the queue.
func (t *translator) declareEvents() {
	b, n := t.routines["NET_RECEIVE"], max(t.Connections, 1)
	if b == nil {
		return
	}
	t.forNeuron = t.forNeuron || len(b.args) > 1
	for i, arg := range b.args {
		if i == 0 {
			t.ownWeight = t.forNeuron && b.assigns[arg.text]
			t.arguments = append(t.arguments, t.hidden(arg.text+"_", n, implicitRole, never))
		} else {
			t.arguments = append(t.arguments, t.hidden(arg.text, n, assignedRole, ir.Zero))
		}
	}
	if len(b.args) > 1 || t.ownWeight || t.sends {
		t.result.Connections = n
	}
	if !t.sends {
		return
	}
	places := func(name string, initial *ir.Expr) []*cell { return t.hidden(name, queueSize+n, implicitRole, initial) }
	one := func(name string) *cell { return t.hidden(name, 1, implicitRole, ir.Zero)[0] }
	t.queue = &queue{
		times: places("event_time_", never), flags: places("event_flag_", ir.Zero), connections: places("event_connection_", ir.Zero),
		latest: one("event_latest_"), overflow: one("event_overflow_"),
	}
	for i := range t.watches {
		name := fmt.Sprint("watch", i, "_")
		t.queue.watches = append(t.queue.watches, &watcher{nil, one(name + "active"), one(name + "true"), one(name + "flag"), one(name + "connection")})
	}
}

// receiveBlock separates the INITIAL inside NET_RECEIVE from the rest.
func (t *translator) receiveBlock() (initial, rest []statement) {
	blocks, rest := t.split("NET_RECEIVE", func(s statement) bool { n, ok := s.(nested); return ok && n.text == "INITIAL" })
	for _, s := range blocks {
		initial = append(initial, s.(nested).body...)
	}
	return initial, rest
}

// handle runs statements of NET_RECEIVE with the arguments of one connection.
func (t *translator) handle(body []statement, connection, flag *ir.Expr) {
	b, frame := t.routines["NET_RECEIVE"], t.globals.inner()
	if len(t.arguments) > 0 && len(t.arguments[0]) == 1 {
		connection = ir.Zero
	}
	if t.globals.find("flag") == nil {
		frame.local(word{text: "flag"}, flag)
	}
	var locals []*cell
	for i, arg := range b.args {
		locals = append(locals, frame.local(arg, pick(valuesOf(t.arguments[i]), connection)))
	}
	t.delivery = &delivery{connection, &cell{value: ir.Zero}}
	t.runFrame(frame, body)
	t.delivery = nil
	for i, c := range locals {
		if t.spend(b.at, len(t.arguments[i])); c.changed {
			t.store(b.at, t.arguments[i], connection, c.value)
		}
	}
}

// initialiseConnections runs the INITIAL inside NET_RECEIVE, for each connection.
func (t *translator) initialiseConnections() {
	initial, _ := t.receiveBlock()
	if len(initial) == 0 || len(t.arguments) == 0 {
		return
	}
	weight := ir.Read(ir.Weight)
	t.late = map[*cell]*ir.Expr{}
	for i, own := range t.arguments[0] {
		own.value = weight
		t.handle(initial, ir.Const(float64(i)), ir.Zero)
		for _, cells := range t.arguments {
			if c := cells[i]; c.value != weight && c.value.Reads(weight.Symbol) {
				t.late[c], t.ownWeight = c.value, true
			}
		}
		if own.value.Reads(weight.Symbol) {
			own.value = never
		}
	}
	unweighted := substitute(weight.Symbol, ir.Zero)
	for _, c := range t.cells {
		c.value = unweighted(c.value)
	}
}

// translateEvents gives the mechanism its Receive, Wake and PostEvent.
func (t *translator) translateEvents() {
	m := t.result
	if b := t.routines["NET_RECEIVE"]; b != nil {
		t.begin(0)
		t.receive(b.at)
		m.Receive = t.changes(assigned)
	}
	if t.queue != nil {
		t.begin(0)
		m.WakeTime = t.queue.times[0].value
		m.Due = t.wake(t.routines["NET_RECEIVE"].at)
		m.Wake = t.changes(assigned)
	}
	if b := t.routines["POST_EVENT"]; b != nil {
		t.begin(0)
		frame := t.globals.inner()
		if len(b.args) > 0 {
			frame.local(b.args[0], ir.Read(ir.SpikeAge))
		}
		t.runFrame(frame, b.body)
		m.PostEvent = t.changes(assigned)
	}
}

// receive handles an event from outside, after any earlier ones from the queue.
func (t *translator) receive(at pos) {
	_, body := t.receiveBlock()
	connection := ir.Zero
	if t.result.Connections > 1 {
		connection = ir.Read(ir.Connection)
	}
	if t.queue != nil {
		t.deliver(at, ir.Read(ir.Time))
	}
	if len(t.arguments) > 0 {
		weights, first := t.arguments[0], ir.One
		if t.ownWeight {
			first = ir.Equal(pick(valuesOf(weights), connection), never)
		}
		t.choose(at, first, func() {
			t.store(at, weights, connection, ir.Read(ir.Weight))
			for _, cells := range t.arguments {
				for i, c := range cells {
					if value := t.late[c]; value != nil {
						t.set(at, c, ir.Select(ir.Equal(connection, ir.Const(float64(i))), substitute(ir.Symbol{Quantity: ir.Time}, ir.Zero)(value), c.value))
					}
				}
			}
		}, func() {})
	}
	t.handle(body, connection, ir.Zero)
}

// wake fires the watches, and handles the events that are nearest to this step.
// It returns the condition under which there is anything to do.
func (t *translator) wake(at pos) (due *ir.Expr) {
	now := ir.Read(ir.Time)
	until := ir.Add(now, ir.Mul(half, ir.Read(ir.Dt)))
	due = ir.LessEq(t.queue.times[0].value, until)
	for _, w := range t.queue.watches {
		if w.test == nil {
			continue
		}
		isTrue := ir.And(w.active.value, t.evaluate(w.test))
		due = ir.Or(due, ir.Not(ir.Equal(isTrue, w.wasTrue.value)))
		t.choose(at, ir.Less(w.wasTrue.value, isTrue), func() { t.send(at, now, w.flag.value, w.connection.value) }, func() {})
		t.set(at, w.wasTrue, isTrue)
	}
	t.deliver(at, until)
	return due
}

// deliver handles the queue's events up to a time, each at its own.
func (t *translator) deliver(at pos, until *ir.Expr) {
	_, body := t.receiveBlock()
	q, now := t.queue, t.globals.find("t").cells[0]
	before := now.value
	t.repeat(at, func() *ir.Expr { return ir.LessEq(q.times[0].value, until) }, func() {
		flag, connection := q.flags[0].value, q.connections[0].value
		now.value = q.times[0].value
		t.remove(at, func(int) *ir.Expr { return ir.One })
		t.handle(body, connection, flag)
		now.value = before
	})
}

// remove closes the gap that an event leaves. moves(i) says whether place i is at or after it.
func (t *translator) remove(at pos, moves func(i int) *ir.Expr) {
	q := t.queue
	t.spend(at, len(q.times))
	for _, cells := range [][]*cell{q.flags, q.connections, q.times} { // moves may read the times
		following := append(valuesOf(cells[1:]), cells[0].initial)
		for i, c := range cells {
			t.set(at, c, ir.Select(moves(i), following[i], c.value))
		}
	}
}

// send puts an event in the queue, after any others of the same time.
func (t *translator) send(at pos, time, flag, connection *ir.Expr) {
	q := t.queue
	t.spend(at, len(q.times))
	times := valuesOf(q.times)
	t.set(at, q.overflow, ir.Select(ir.Less(times[len(times)-1], never), ir.Const(math.NaN()), q.overflow.value))
	t.set(at, q.latest, ir.Select(ir.Equal(flag, ir.One), time, q.latest.value))
	for k, cells := range [][]*cell{q.times, q.flags, q.connections} {
		old := valuesOf(cells)
		for i, c := range cells {
			value := []*ir.Expr{time, flag, connection}[k]
			if i > 0 {
				value = ir.Select(ir.Less(time, times[i-1]), old[i-1], value)
			}
			t.set(at, c, ir.Select(ir.Less(time, times[i]), value, old[i]))
		}
	}
}

// sendOrMove runs net_send(delay, flag) or net_move(time).
func (t *translator) sendOrMove(c call) {
	q, connection := t.queue, ir.Zero
	if q == nil {
		fail(codeMeaning, c.at, "%s needs a POINT_PROCESS with a NET_RECEIVE block", c.text)
	} else if t.delivery != nil {
		connection = t.delivery.connection
	}
	if c.text == "net_send" {
		checkArguments(c, 2)
		t.send(c.at, ir.Add(t.globals.find("t").cells[0].value, t.evaluate(c.args[0])), t.evaluate(c.args[1]), connection)
		return
	}
	checkArguments(c, 1)
	latest, times := q.latest.value, valuesOf(q.times)
	notYet := func(i int) *ir.Expr { return ir.Less(latest, times[i]) }
	flag, connection := search(valuesOf(q.flags), notYet), search(valuesOf(q.connections), notYet)
	times = append(slices.Clip(times), never)
	t.remove(c.at, func(i int) *ir.Expr { return notYet(i + 1) })
	t.send(c.at, t.evaluate(c.args[0]), flag, connection)
}

// watch starts to watch a condition. The first WATCH of an event ends all the earlier ones.
func (t *translator) watch(s watch) {
	if t.delivery == nil {
		fail(codeMeaning, s.at, "WATCH belongs in a NET_RECEIVE block")
	}
	watching := t.delivery.watching
	for _, w := range t.queue.watches {
		t.set(s.at, w.active, ir.Mul(watching.value, w.active.value))
	}
	w, flag, scope := t.queue.watches[s.index], t.evaluate(s.flag), t.scope
	t.scope = t.globals // the test outlives the event's own variables
	w.test = s.test
	t.set(s.at, w.wasTrue, ir.And(ir.One, t.evaluate(s.test)))
	t.scope = scope
	t.set(s.at, w.active, ir.One)
	t.set(s.at, w.flag, flag)
	t.set(s.at, w.connection, t.delivery.connection)
	t.set(s.at, watching, ir.One)
}
