//go:build !js || full

package h5

import (
	"bytes"
	"errors"
	"io"
	"log"
	"reflect"
	"slices"
	"strconv"
	"sync"

	"github.com/batchatco/go-native-netcdf/netcdf/api"
	"github.com/batchatco/go-native-netcdf/netcdf/hdf5"

	"cablescope/core/asc"
	"cablescope/core/diag"
)

// The HDF5 library trusts its input: on a damaged file it may panic, end the process, follow
// a cycle of addresses for ever, or allocate what a header claims. This file stands between.

var prepare = sync.OnceFunc(func() {
	hdf5.SetLogLevel(0)
	log.SetOutput(exitGuard{log.Writer()})
})

// An exitGuard stops the library from ending the process. Just before it calls os.Exit it writes
// its stack to the standard log, and a panic there unwinds it. Other messages pass through.
type exitGuard struct{ io.Writer }

func (g exitGuard) Write(message []byte) (int, error) {
	if bytes.Contains(message, []byte("go-native-netcdf/internal.(*Logger).Fatal")) {
		panic("the HDF5 library gave up")
	}
	return g.Writer.Write(message)
}

// A budget is a file that fails after more reads than a whole one can need.
type budget struct {
	*bytes.Reader
	reads int
}

func (b *budget) Read(p []byte) (int, error) {
	if b.reads--; b.reads < 0 {
		return 0, errors.New("its addresses form a cycle")
	}
	return b.Reader.Read(p)
}

func (*budget) Close() error { return nil }

// withFile calls use with a file's root group. Whatever goes wrong in the library is returned as an error.
func withFile(data []byte, use func(group) error) (err error) {
	prepare()
	defer func() {
		if _, ours := errors.AsType[diag.Diagnostic](err); recover() != nil || err != nil && !ours {
			err = fault("h5-damaged", "this HDF5 file is damaged or cut short, or uses a part of HDF5 that is not read here; if MorphIO opens it, convert it to SWC with that")
		}
	}()
	root, err := hdf5.New(&budget{bytes.NewReader(data), 10_000 + len(data)/8})
	if err != nil {
		return err
	}
	return use(group{root})
}

// A group is a folder in the file.
type group struct{ api.Group }

func (g group) has(table string) bool { return slices.Contains(g.ListVariables(), table) }

// child returns a group that ListSubgroups named.
func (g group) child(name string) group {
	child, err := g.GetGroup(name)
	if err != nil {
		panic(err) // withFile reports the damage
	}
	return group{child}
}

// shape returns the dimensions that a table claims. The library's API gives
// them only by allocating the table, so they are read from its own record.
func (g group) shape(table string) (dimensions []uint64) {
	object := reflect.ValueOf(g.Group).Elem().FieldByName("groupObject").Elem().FieldByName("children").MapIndex(reflect.ValueOf(table))
	for _, d := range object.Elem().FieldByName("objAttr").Elem().FieldByName("dimensions").Seq2() {
		dimensions = append(dimensions, d.Uint())
	}
	return dimensions
}

// table reads rows of numbers, of whichever type the file has.
func (g group) table(name string, columns uint64) ([][]float64, error) {
	switch shape := g.shape(name); {
	case len(shape) != 2 || shape[1] != columns:
		return nil, fault("h5-table", "the table %q has the shape %v, and needs %d columns", name, shape, columns)
	case shape[0] > asc.MaxPoints:
		return nil, fault("file-too-large", "the table %q has more than the limit of %d rows", name, asc.MaxPoints)
	case shape[0] == 0:
		return nil, nil
	}
	variable, err := g.GetVariable(name)
	if err != nil {
		return nil, err
	}
	values := reflect.ValueOf(variable.Values)
	rows := make([][]float64, values.Len())
	for i := range rows {
		rows[i] = make([]float64, columns)
		for k := range rows[i] {
			cell := values.Index(i).Index(k)
			if !cell.CanConvert(reflect.TypeFor[float64]()) {
				return nil, fault("h5-table", "the table %q does not hold numbers", name)
			}
			if rows[i][k] = cell.Convert(reflect.TypeFor[float64]()).Float(); cell.Kind() == reflect.Float32 {
				// The decimal that was meant, so that 0.1 is not saved as 0.10000000149011612.
				rows[i][k], _ = strconv.ParseFloat(strconv.FormatFloat(rows[i][k], 'g', -1, 32), 64)
			}
		}
	}
	return rows, nil
}
