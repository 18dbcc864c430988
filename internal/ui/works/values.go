package works

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"
)

// Marshal writes a value as JSON that [Unmarshal] reads back exactly. It differs from
// package json where results need it to: a float may be NaN or infinite, a long list
// of them is compact, and fields go by their Go names whatever their tags or methods say.
// The value is made of structs, pointers, slices, arrays, strings, numbers and booleans.
func Marshal(value any) ([]byte, error) {
	tree, err := flatten(reflect.ValueOf(value))
	if err != nil {
		return nil, err
	}
	return json.Marshal(tree)
}

// Unmarshal reads what [Marshal] wrote into a pointer. A field that only one side has is passed over.
func Unmarshal(data []byte, into any) error {
	var tree any
	if err := json.Unmarshal(data, &tree); err != nil {
		return err
	}
	return fill(reflect.ValueOf(into).Elem(), tree)
}

var floats = reflect.TypeFor[[]float64]()

// flatten makes a string of every number, for JSON's numbers hold neither NaN nor 64 bits.
func flatten(v reflect.Value) (tree any, err error) {
	switch kind := v.Kind(); {
	case (kind == reflect.Pointer || kind == reflect.Slice) && v.IsNil():
		return nil, nil
	case v.Type() == floats:
		data := make([]byte, 0, 8*v.Len())
		for _, x := range v.Interface().([]float64) {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
		return data, nil // in base64
	case kind == reflect.Pointer:
		return flatten(v.Elem())
	case kind == reflect.Slice || kind == reflect.Array:
		list := make([]any, v.Len())
		for i := 0; i < len(list) && err == nil; i++ {
			list[i], err = flatten(v.Index(i))
		}
		return list, err
	case kind == reflect.Struct:
		fields := map[string]any{}
		for i := 0; i < v.NumField() && err == nil; i++ {
			if field := v.Type().Field(i); field.IsExported() && !v.Field(i).IsZero() {
				fields[field.Name], err = flatten(v.Field(i))
			}
		}
		return fields, err
	case kind == reflect.String:
		return v.String(), nil
	case kind == reflect.Bool:
		return strconv.FormatBool(v.Bool()), nil
	case v.CanInt():
		return strconv.FormatInt(v.Int(), 10), nil
	case v.CanUint():
		return strconv.FormatUint(v.Uint(), 10), nil
	case v.CanFloat():
		return strconv.FormatFloat(v.Float(), 'g', -1, 64), nil
	}
	return nil, fmt.Errorf("a %s cannot be stored", v.Type())
}

func fill(v reflect.Value, tree any) (err error) {
	if tree == nil {
		return nil
	}
	if v.Kind() == reflect.Pointer {
		v.Set(reflect.New(v.Type().Elem()))
		return fill(v.Elem(), tree)
	}
	switch tree := tree.(type) {
	case string:
		return fillFromText(v, tree)
	case []any:
		if v.Kind() == reflect.Slice {
			v.Set(reflect.MakeSlice(v.Type(), len(tree), len(tree)))
		} else if v.Kind() != reflect.Array || v.Len() != len(tree) {
			break
		}
		for i := 0; i < len(tree) && err == nil; i++ {
			err = fill(v.Index(i), tree[i])
		}
		return err
	case map[string]any:
		if v.Kind() != reflect.Struct {
			break
		}
		for i := 0; i < v.NumField() && err == nil; i++ {
			if field := v.Type().Field(i); field.IsExported() {
				err = fill(v.Field(i), tree[field.Name])
			}
		}
		return err
	}
	return errNotA(v)
}

func errNotA(v reflect.Value) error { return fmt.Errorf("what is stored is not a %s", v.Type()) }

func fillFromText(v reflect.Value, text string) error {
	switch {
	case v.Type() == floats:
		data, err := base64.StdEncoding.DecodeString(text)
		list := make([]float64, len(data)/8)
		for i := range list {
			list[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		}
		v.Set(reflect.ValueOf(list))
		return err
	case v.Kind() == reflect.String:
		v.SetString(text)
		return nil
	case v.Kind() == reflect.Bool:
		on, err := strconv.ParseBool(text)
		v.SetBool(on)
		return err
	case v.CanInt():
		n, err := strconv.ParseInt(text, 10, 64)
		v.SetInt(n)
		return err
	case v.CanUint():
		n, err := strconv.ParseUint(text, 10, 64)
		v.SetUint(n)
		return err
	case v.CanFloat():
		x, err := strconv.ParseFloat(text, 64)
		v.SetFloat(x)
		return err
	}
	return errNotA(v)
}
