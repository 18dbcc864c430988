// Command program uses each part of the runtime that reads the tables of functions.
package main

import (
	"fmt"
	"reflect"
	"runtime"
)

type list struct {
	next *list
	n    int
}

// deep grows and moves the stack, and collects while pointers are live in every frame.
func deep(n int, below *list) int {
	here := list{below, n}
	if n == 0 {
		runtime.GC()
		sum := 0
		for l := &here; l != nil; l = l.next {
			sum += l.n
		}
		return sum
	}
	return deep(n-1, &here)
}

//go:noinline
func catch(into *any) { *into = recover() }

// tooDeep is inlined, and the recover that it calls must not stop a panic.
func tooDeep(into *any) { catch(into) }

func recovered(i int) (inner, outer any) {
	defer catch(&outer)
	defer tooDeep(&inner)
	return []int{1}[i], nil
}

func main() {
	fmt.Println(deep(1000, nil))
	fmt.Println(recovered(3))
	var triple func(float64) float64
	reflect.ValueOf(&triple).Elem().Set(reflect.MakeFunc(reflect.TypeOf(triple), func(in []reflect.Value) []reflect.Value {
		runtime.GC()
		return []reflect.Value{reflect.ValueOf(3 * in[0].Float())}
	}))
	fmt.Println(triple(0.5))
	pc, _, line, _ := runtime.Caller(0)
	fmt.Println(runtime.FuncForPC(pc).Name(), line > 0)
}
