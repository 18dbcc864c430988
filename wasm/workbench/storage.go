//go:build js && wasm

package workbench

import (
	"bytes"
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync"

	"cablescope/internal/ui/works"
	"cablescope/wasm/dom"
)

// A storage is the [bench.Storage] of a real page. Works are in IndexedDB, as
// Uint8Arrays, for a private window of WebKit refuses a Blob.
type storage struct {
	database dom.Value
	held     string // the work whose lock this tab has
	release  func()
}

// The works have a database of their own: a tab that still runs version 1 would block an upgrade of the old.
const (
	databaseName, storeName           = "cablescope.works", "values"
	firstDatabaseName, firstStoreName = "cablescope", "work"
)

// site keeps apart the copies of Cablescope that share an origin.
func site() string {
	return dom.Global().Get("URL").New(".", dom.Global().Get("location").Get("href")).Get("pathname").String()
}

// keyPrefix starts every key. A space, which a path never holds, ends the site's.
var keyPrefix = sync.OnceValue(func() string { return site() + " " })

func keysWith(prefix string) dom.Value {
	return dom.Global().Get("IDBKeyRange").Call("bound", keyPrefix()+prefix, keyPrefix()+prefix+"\uffff")
}

// Read implements [works.Storage].
func (s *storage) Read(prefixes ...string) (map[string][]byte, error) {
	store := s.store("readonly")
	var requests [][2]dom.Value
	for _, prefix := range prefixes {
		requests = append(requests, [2]dom.Value{store.Call("getAllKeys", keysWith(prefix)), store.Call("getAll", keysWith(prefix))})
	}
	if err := s.finish(store); err != nil {
		return nil, err
	}
	values := map[string][]byte{}
	for _, r := range requests {
		for i, key := range list(r[0].Get("result")) {
			values[strings.TrimPrefix(key.String(), keyPrefix())] = r[1].Get("result").Index(i).Bytes()
		}
	}
	return values, nil
}

// Write implements [works.Storage].
func (s *storage) Write(change works.Change) (err error) {
	store := s.store("readwrite")
	guard := store.Call("get", keyPrefix()+change.Guard)
	defer guard.On("success", func(dom.Value) {
		if change.Guard != "" && !bytes.Equal(guard.Get("result").Bytes(), change.Expect) {
			err = works.ErrChanged
			return
		}
		for _, prefix := range change.Clear {
			err = cmp.Or(err, store.Call("delete", keysWith(prefix)).Err())
		}
		for _, key := range change.Delete {
			err = cmp.Or(err, store.Call("delete", keyPrefix()+key).Err())
		}
		for key, data := range change.Put {
			err = cmp.Or(err, store.Call("put", dom.Bytes(data), keyPrefix()+key).Err())
		}
		if err != nil {
			store.Get("transaction").Call("abort")
		} else {
			store.Get("transaction").Call("commit") // without waiting for the page, which may be about to reload
		}
	})()
	failure := s.finish(store)
	return cmp.Or(err, failure)
}

func (s *storage) store(mode string) dom.Value {
	if !s.database.Exists() {
		s.database = openDatabase(databaseName, storeName)
	}
	return s.database.Call("transaction", storeName, mode).Call("objectStore", storeName)
}

// finish waits for the end of a store's transaction.
func (s *storage) finish(store dom.Value) error {
	err := settle(store.Get("transaction"), "complete", "abort")
	if err != nil {
		s.database.Call("close")
		s.database = dom.Value{} // the browser may have closed it; try afresh next time
	}
	return err
}

// openDatabase opens a database of one store, and makes it if need be.
func openDatabase(name, store string) dom.Value {
	request := dom.Guarded("indexedDB").Call("open", name, 1)
	defer request.On("upgradeneeded", func(dom.Value) { request.Get("result").Call("createObjectStore", store) })()
	if err := settle(request, "success", "error"); err != nil {
		return dom.Failure(err)
	}
	return request.Get("result")
}

// firstRecord calls a method of version 1's store on this site's record, and returns the result.
func firstRecord(mode, method string) dom.Value {
	// Listing spares most visits the making of an empty database. Where it fails, opening decides.
	if all := dom.Guarded("indexedDB").Call("databases").Await(); all.Exists() &&
		!slices.ContainsFunc(list(all), func(d dom.Value) bool { return d.Get("name").String() == firstDatabaseName }) {
		return dom.Value{}
	}
	database := openDatabase(firstDatabaseName, firstStoreName)
	defer database.Call("close")
	request := database.Call("transaction", firstStoreName, mode).Call("objectStore", firstStoreName).Call(method, site())
	if err := settle(request.Get("transaction"), "complete", "abort"); err != nil {
		return dom.Failure(err)
	}
	return request.Get("result")
}

// ReadFirst implements [works.FirstVersion].
func (*storage) ReadFirst() (state []byte, files map[string][]byte, err error) {
	record, files := firstRecord("readonly", "get"), map[string][]byte{}
	if !record.Exists() {
		return nil, nil, record.Err()
	}
	for i, name := range list(record.Get("names")) {
		content := record.Get("blobs").Index(i).Call("arrayBuffer").Await()
		if err := content.Err(); err != nil {
			return nil, nil, err
		}
		files[name.String()] = content.Bytes()
	}
	return []byte(record.Get("state").String()), files, nil
}

// DeleteFirst implements [works.FirstVersion].
func (*storage) DeleteFirst() error { return firstRecord("readwrite", "delete").Err() }

// settle waits until a request or a transaction fires one of two events.
func settle(target dom.Value, success, failure string) error {
	if err := target.Err(); err != nil {
		return err
	}
	done := make(chan error, 2)
	defer target.On(success, func(dom.Value) { done <- nil })()
	defer target.On(failure, func(e dom.Value) {
		e.Call("preventDefault") // or Firefox reports it as uncaught
		done <- errors.New(cmp.Or(target.Get("error").Get("name").String(), "UnknownError"))
	})()
	return <-done
}

// noteKey names a note in the browser's small stores. The number is the version of their format.
func noteKey(name string) string { return "cablescope.1." + keyPrefix() + name }

// TabWork implements [bench.Storage].
func (*storage) TabWork() string {
	return dom.Guarded("sessionStorage").Call("getItem", noteKey("work")).String()
}

// SetTabWork implements [bench.Storage].
func (*storage) SetTabWork(id string) {
	dom.Guarded("sessionStorage").Call("setItem", noteKey("work"), id)
}

// Evaluating implements [bench.Storage].
func (*storage) Evaluating(id string) bool {
	return dom.Guarded("localStorage").Call("getItem", noteKey("evaluating/"+id)).Exists()
}

// SetEvaluating implements [bench.Storage].
func (*storage) SetEvaluating(id string, on bool) {
	if notes := dom.Guarded("localStorage"); on {
		notes.Call("setItem", noteKey("evaluating/"+id), "")
	} else {
		notes.Call("removeItem", noteKey("evaluating/"+id))
	}
}

// Hold implements [bench.Storage] with a Web Lock, which the browser frees when the tab goes.
func (s *storage) Hold(id string) bool {
	if id == s.held {
		return true
	}
	if s.release != nil {
		s.release()
	}
	s.held, s.release = "", nil
	lock := dom.Loader().Call("holdLock", noteKey("lock/"+id)).Await()
	if lock.Exists() {
		s.held, s.release = id, func() { lock.Invoke() }
	}
	return lock.Exists() || lock.Err() != nil // a page that is not secure has no locks
}
