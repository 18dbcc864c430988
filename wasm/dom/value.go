//go:build js && wasm

// Package dom is the program's door to the browser. It wraps safejs so that
// calls can be chained: the first JavaScript exception in a chain is kept as a Go
// error, and the calls after it do nothing.
package dom

import (
	"errors"

	"github.com/hack-pad/safejs"
)

// A Value is a JavaScript value, or the error that kept one from being had.
// The zero Value is undefined.
type Value struct {
	v   safejs.Value
	err error
}

// Wrap makes a Value of a safejs value. Use safejs.Safe on a syscall/js value first.
func Wrap(v safejs.Value) Value { return Value{v: v} }

// Failure makes a Value of an error.
func Failure(err error) Value { return Value{err: err} }

// Global returns the window, or a worker's global scope.
func Global() Value { return Wrap(safejs.Global()) }

// Guarded returns a global whose getter throws if the user has blocked it, as that of
// localStorage does. Go can catch the exception of a call, but not that of a getter.
func Guarded(name string) Value { return Global().Get("Reflect").Call("get", Global(), name) }

// Document returns the page's document.
func Document() Value { return Global().Get("document") }

// Query returns the first element that matches a CSS selector, or null.
func Query(selector string) Value { return Document().Call("querySelector", selector) }

// Of converts a bool, number, string, nil, Value, []any or map[string]any.
func Of(x any) Value { return Global().Get("Array").Call("of", x).Index(0) }

// Safe returns the underlying value.
func (v Value) Safe() safejs.Value { return v.v }

// Err returns the first error of the chain that led to v.
func (v Value) Err() error { return v.err }

// unwrap replaces each Value in x by its safejs value, and notes the first error among them.
func unwrap(x any, err *error) any {
	switch x := x.(type) {
	case Value:
		if *err == nil {
			*err = x.err
		}
		return x.v
	case []any:
		list := make([]any, len(x))
		for i, item := range x {
			list[i] = unwrap(item, err)
		}
		return list
	case map[string]any:
		object := make(map[string]any, len(x))
		for key, item := range x {
			object[key] = unwrap(item, err)
		}
		return object
	}
	return x
}

// then calls f with the unwrapped arguments, unless the chain or an argument has failed.
func (v Value) then(args []any, f func(...any) (safejs.Value, error)) Value {
	err := v.err
	args = unwrap(args, &err).([]any)
	if err != nil {
		return Value{err: err}
	}
	result, err := f(args...)
	return Value{result, err}
}

// Get returns a property.
func (v Value) Get(name string) Value {
	if v.err != nil {
		return v
	}
	result, err := v.v.Get(name)
	return Value{result, err}
}

// Index returns an element of an array.
func (v Value) Index(i int) Value {
	if v.err != nil {
		return v
	}
	result, err := v.v.Index(i)
	return Value{result, err}
}

// Set assigns a property, and returns v.
func (v Value) Set(name string, x any) Value {
	return v.then([]any{x}, func(args ...any) (safejs.Value, error) { return v.v, v.v.Set(name, args[0]) })
}

// Call calls a method.
func (v Value) Call(method string, args ...any) Value {
	return v.then(args, func(args ...any) (safejs.Value, error) { return v.v.Call(method, args...) })
}

// Invoke calls v as a function.
func (v Value) Invoke(args ...any) Value { return v.then(args, v.v.Invoke) }

// New calls v as a constructor.
func (v Value) New(args ...any) Value { return v.then(args, v.v.New) }

// Equal reports whether v === w.
func (v Value) Equal(w Value) bool { return v.err == nil && w.err == nil && v.v.Equal(w.v) }

// Exists reports whether v is a value other than null and undefined.
func (v Value) Exists() bool { return v.err == nil && !v.v.IsNull() && !v.v.IsUndefined() }

// Bool reports whether v is truthy.
func (v Value) Bool() bool {
	truthy, _ := v.v.Truthy()
	return v.err == nil && truthy
}

// Float returns a number, or 0 if v is anything else.
func (v Value) Float() float64 {
	if v.err != nil || v.v.Type() != safejs.TypeNumber {
		return 0
	}
	x, _ := v.v.Float()
	return x
}

// Int is like Float, and truncates.
func (v Value) Int() int { return int(v.Float()) }

// Len returns the property "length".
func (v Value) Len() int { return v.Get("length").Int() }

// String returns a string, or "" if v is anything else.
func (v Value) String() string {
	if v.err != nil || v.v.Type() != safejs.TypeString {
		return ""
	}
	text, _ := v.v.String()
	return text
}

// Bytes copies data into a new Uint8Array.
func Bytes(data []byte) Value {
	array := Global().Get("Uint8Array").New(len(data))
	if array.err == nil {
		_, array.err = safejs.CopyBytesToJS(array.v, data)
	}
	return array
}

// Bytes copies a Uint8Array or an ArrayBuffer. It returns nil if v is anything else.
func (v Value) Bytes() []byte {
	if !v.Exists() || !v.Get("byteLength").Exists() {
		return nil
	}
	if !v.Get("buffer").Exists() {
		v = Global().Get("Uint8Array").New(v)
	}
	data := make([]byte, v.Len())
	if _, err := safejs.CopyBytesToGo(data, v.v); err != nil {
		return nil
	}
	return data
}

// Await waits for a promise. It blocks, so an event handler must call it on a
// new goroutine. A rejection becomes the result's error.
func (v Value) Await() Value {
	done := make(chan Value, 1)
	resolve, releaseResolve := Func(func(result Value) { done <- result })
	defer releaseResolve()
	reject, releaseReject := Func(func(reason Value) { done <- Value{reason.v, rejection(reason)} })
	defer releaseReject()
	if chained := Global().Get("Promise").Call("resolve", v).Call("then", resolve, reject); chained.err != nil {
		return chained
	}
	return <-done
}

func rejection(reason Value) error {
	if message := reason.Get("message").String(); message != "" {
		return errors.New(message)
	}
	return errors.New(Global().Call("String", reason).String())
}
