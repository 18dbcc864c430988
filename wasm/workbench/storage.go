//go:build js && wasm

package workbench

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	bench "cablescope/internal/workbench"
	"cablescope/wasm/dom"
)

// A storage keeps the work in IndexedDB. It is one record, so that two tabs
// can never leave one's document with the other's files. Its methods block.
type storage struct {
	database dom.Value
	files    bench.Files // as last stored
	blobs    map[string]dom.Value
}

const storeName = "work"

// recordKey keeps apart the copies of Cablescope that share an origin.
func recordKey() string {
	return dom.Global().Get("URL").New(".", dom.Global().Get("location").Get("href")).Get("pathname").String()
}

// Load returns what was stored. If nothing was, the state is nil.
func (s *storage) Load() (state []byte, files bench.Files, err error) {
	request := s.store("readonly").Call("get", recordKey())
	if err := settle(request, "success"); err != nil || !request.Get("result").Exists() {
		return nil, nil, err
	}
	record, files := request.Get("result"), bench.Files{}
	for i, name := range list(record.Get("names")) {
		content := record.Get("blobs").Index(i).Call("arrayBuffer").Await()
		if err := content.Err(); err != nil {
			return nil, nil, err
		}
		files[name.String()] = content.Bytes()
	}
	return []byte(record.Get("state").String()), files, nil
}

// Store replaces what was stored.
func (s *storage) Store(state []byte, files bench.Files) error {
	var names, contents []any
	blobs := map[string]dom.Value{}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		blobs[name] = s.blobs[name]
		if !files.Shares(s.files, name) {
			blobs[name] = dom.Global().Get("Blob").New([]any{dom.Bytes(files[name])})
		}
		names, contents = append(names, name), append(contents, blobs[name])
	}
	s.files, s.blobs = files, blobs
	request := s.store("readwrite").Call("put", map[string]any{"state": string(state), "names": names, "blobs": contents}, recordKey())
	transaction := request.Get("transaction")
	transaction.Call("commit") // without waiting for the page, which may be about to reload
	err := settle(transaction, "complete")
	if err != nil {
		s.database.Call("close")
		s.database = dom.Value{} // the browser may have closed it; try afresh next time
	}
	return err
}

func (s *storage) store(mode string) dom.Value {
	if !s.database.Exists() {
		request := dom.Guarded("indexedDB").Call("open", "cablescope", 1)
		defer request.On("upgradeneeded", func(dom.Value) { request.Get("result").Call("createObjectStore", storeName) })()
		if err := settle(request, "success"); err != nil {
			return request.Get("result").Call("transaction", storeName, mode) // carries an error
		}
		s.database = request.Get("result")
	}
	return s.database.Call("transaction", storeName, mode).Call("objectStore", storeName)
}

// settle waits until a request or a transaction fires the event, or fails.
func settle(target dom.Value, event string) error {
	if err := target.Err(); err != nil {
		return err
	}
	done := make(chan error, 3)
	fail := func(e dom.Value) {
		e.Call("preventDefault") // or Firefox reports it as uncaught
		done <- errors.New(cmp.Or(target.Get("error").Get("name").String(), "UnknownError"))
	}
	defer target.On(event, func(dom.Value) { done <- nil })()
	defer target.On("error", fail)()
	defer target.On("abort", fail)()
	return <-done
}
