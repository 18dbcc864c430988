// Package wire encodes Go values for the trip between a page and its worker.
//
// Both ends are built from the same source, so the encoding carries no field names and no
// version, and must never be stored. Text and slices of numbers are copied
// whole, which in Go's wasm is far faster than JSON and keeps NaN and ±Inf.
//
// Exported fields are sent. An interface, or a struct that has unexported fields
// and marshals itself, is sent as JSON.
package wire

import (
	"encoding"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"sync"
	"unsafe"
)

// Marshal encodes *v.
func Marshal[T any](v *T) ([]byte, error) {
	var e encoder
	e.value(reflect.ValueOf(v).Elem())
	return e.out, e.err
}

// Unmarshal decodes what [Marshal] gave for a value of the same type.
func Unmarshal[T any](data []byte) (T, error) {
	var v T
	d := decoder{in: data}
	d.value(reflect.ValueOf(&v).Elem())
	if d.err == nil && len(d.in) > 0 {
		d.err = errDamaged
	}
	return v, d.err
}

var errDamaged = errors.New("wire: the message does not match its type")

// A method is how the values of one type travel.
type method int

const (
	byParts  method = iota // element by element, or field by field
	byMemory               // as its bytes: it holds only numbers
	byJSON
	refused
)

var methods sync.Map // reflect.Type to method

func methodOf(t reflect.Type) method {
	if m, ok := methods.Load(t); ok {
		return m.(method)
	}
	m := choose(t)
	methods.Store(t, m)
	return m
}

func choose(t reflect.Type) method {
	switch t.Kind() {
	case reflect.String, reflect.Slice, reflect.Map, reflect.Pointer:
		return byParts
	case reflect.Interface:
		return byJSON
	case reflect.Func, reflect.Chan, reflect.UnsafePointer:
		return refused
	case reflect.Array:
		if methodOf(t.Elem()) == byMemory {
			return byMemory
		}
		return byParts
	case reflect.Struct:
		return chooseForStruct(t)
	}
	return byMemory
}

func chooseForStruct(t reflect.Type) method {
	numbers, hidden := true, 0
	for i := range t.NumField() {
		f := t.Field(i)
		numbers = numbers && methodOf(f.Type) == byMemory
		if !f.IsExported() && !(f.Anonymous && f.Type.Kind() == reflect.Struct) {
			hidden++
		}
	}
	p := reflect.PointerTo(t)
	switch {
	case numbers:
		return byMemory
	case hidden > 0 && (p.Implements(reflect.TypeFor[json.Unmarshaler]()) || p.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())):
		return byJSON
	case hidden == t.NumField():
		return refused
	}
	return byParts
}

// memory views n values of type t at p as bytes.
func memory(p unsafe.Pointer, t reflect.Type, n int) []byte {
	return unsafe.Slice((*byte)(p), n*int(t.Size()))
}

// parts calls visit on each element of an array or slice, or each sent field of a struct.
func parts(v reflect.Value, visit func(reflect.Value)) {
	if v.Kind() != reflect.Struct {
		for i := range v.Len() {
			visit(v.Index(i))
		}
		return
	}
	for i := range v.NumField() {
		if f := v.Field(i); f.CanSet() || f.Kind() == reflect.Struct && v.Type().Field(i).Anonymous {
			visit(f)
		}
	}
}

type encoder struct {
	out []byte
	err error
}

func (e *encoder) count(n int) { e.out = binary.AppendUvarint(e.out, uint64(n)) }

// value appends v, which is addressable.
func (e *encoder) value(v reflect.Value) {
	switch methodOf(v.Type()) {
	case byMemory:
		e.out = append(e.out, memory(v.Addr().UnsafePointer(), v.Type(), 1)...)
	case byJSON:
		text, err := json.Marshal(v.Addr().Interface())
		e.err = errors.Join(e.err, err)
		e.count(len(text))
		e.out = append(e.out, text...)
	case refused:
		e.err = fmt.Errorf("wire: a %v cannot be sent", v.Type())
	default:
		e.composite(v)
	}
}

// composite writes 0 for a nil slice, map or pointer, and otherwise the length plus one.
func (e *encoder) composite(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		e.count(v.Len())
		e.out = append(e.out, v.String()...)
	case kind == reflect.Struct || kind == reflect.Array:
		parts(v, e.value)
	case v.IsNil():
		e.count(0)
	case kind == reflect.Pointer:
		e.count(1)
		e.value(v.Elem())
	case kind == reflect.Map:
		e.count(v.Len() + 1)
		key, elem := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		for it := v.MapRange(); it.Next(); {
			key.SetIterKey(it)
			elem.SetIterValue(it)
			e.value(key)
			e.value(elem)
		}
	case methodOf(v.Type().Elem()) == byMemory:
		e.count(v.Len() + 1)
		e.out = append(e.out, memory(v.UnsafePointer(), v.Type().Elem(), v.Len())...)
	default:
		e.count(v.Len() + 1)
		parts(v, e.value)
	}
}

type decoder struct {
	in  []byte
	err error
}

// count reads a length. Every element that holds anything takes at least a byte,
// so a length beyond the rest of the message is damage.
func (d *decoder) count() int {
	n, size := binary.Uvarint(d.in)
	if size <= 0 || n > uint64(len(d.in)) {
		d.in, d.err = nil, errDamaged
		return 0
	}
	d.in = d.in[size:]
	return int(n)
}

func (d *decoder) take(n int) (data []byte) {
	if n > len(d.in) {
		d.in, d.err = nil, errDamaged
		return nil
	}
	data, d.in = d.in[:n], d.in[n:]
	return data
}

func (d *decoder) fill(dst []byte) { copy(dst, d.take(len(dst))) }

func (d *decoder) value(v reflect.Value) {
	switch methodOf(v.Type()) {
	case byMemory:
		d.fill(memory(v.Addr().UnsafePointer(), v.Type(), 1))
	case byJSON:
		if err := json.Unmarshal(d.take(d.count()), v.Addr().Interface()); err != nil && d.err == nil {
			d.err = err
		}
	case refused:
		d.err = errDamaged
	default:
		d.composite(v)
	}
}

func (d *decoder) composite(v reflect.Value) {
	t := v.Type()
	if t.Kind() == reflect.Struct || t.Kind() == reflect.Array {
		parts(v, d.value)
		return
	}
	switch n := d.count(); {
	case n == 0:
	case t.Kind() == reflect.String:
		v.SetString(string(d.take(n)))
	case t.Kind() == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		d.value(v.Elem())
	case t.Kind() == reflect.Map:
		v.Set(reflect.MakeMapWithSize(t, n-1))
		for range n - 1 {
			key, elem := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			d.value(key)
			d.value(elem)
			v.SetMapIndex(key, elem)
		}
	default:
		v.Set(reflect.MakeSlice(t, n-1, n-1))
		if methodOf(t.Elem()) == byMemory {
			d.fill(memory(v.UnsafePointer(), t.Elem(), n-1))
		} else {
			parts(v, d.value)
		}
	}
}
