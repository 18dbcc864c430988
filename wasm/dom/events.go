//go:build js && wasm

package dom

import "github.com/hack-pad/safejs"

// Func makes a JavaScript function that passes its first argument to f, which
// must not block. Call release once JavaScript will call it no more.
func Func(f func(arg Value)) (fn Value, release func()) {
	wrapped, err := safejs.FuncOf(func(_ safejs.Value, args []safejs.Value) any {
		var arg Value
		if len(args) > 0 {
			arg = Wrap(args[0])
		}
		f(arg)
		return nil
	})
	return Value{wrapped.Value(), err}, wrapped.Release
}

// On listens for an event until remove is called. The listener is not passive, so
// that it may call preventDefault, and it must not block.
func (v Value) On(event string, listener func(event Value)) (remove func()) {
	fn, release := Func(listener)
	v.Call("addEventListener", event, fn, map[string]any{"passive": false})
	return func() {
		v.Call("removeEventListener", event, fn)
		release()
	}
}

// Frame calls f once, before the browser next paints. f must not block.
func Frame(f func()) {
	var fn Value
	var release func()
	fn, release = Func(func(Value) {
		release()
		f()
	})
	Global().Call("requestAnimationFrame", fn)
}

// Download offers data to the user as a file.
func Download(name, mime string, data []byte) error {
	return DownloadBlob(name, Global().Get("Blob").New([]any{Bytes(data)}, map[string]any{"type": mime}))
}

// DownloadBlob offers a Blob to the user as a file.
func DownloadBlob(name string, blob Value) error {
	urls := Global().Get("URL")
	address := urls.Call("createObjectURL", blob)
	err := Document().Call("createElement", "a").Set("href", address).Set("download", name).Call("click").Err()
	const keepMS = 60_000 // the browser reads the blob some time after the click
	Global().Call("setTimeout", urls.Get("revokeObjectURL").Call("bind", urls, address), keepMS)
	return err
}

// Loader returns the object through which the JavaScript loader serves the
// program. It is the type Host of web/start.js.
func Loader() Value { return Global().Get("cablescopeHost") }
