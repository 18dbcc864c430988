//go:build js && wasm

package workbench

import (
	"cmp"
	"fmt"
	"path"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/text"
	"cablescope/internal/worker/ops"
	"cablescope/wasm/dom"
)

// maxFiles stops the walk of a folder that was surely dropped by mistake.
const maxFiles = 5000

// listenForFiles opens whatever is dropped or pasted on the page, or picked.
func (a *app) listenForFiles() {
	for _, drop := range list(dom.Loader().Call("takeDrops")) {
		a.open(list(drop))
	}
	window := dom.Global()
	depth := 0 // each element that the drag crosses is entered before the last is left
	drag := func(event string, handle func(transfer dom.Value)) {
		window.On(event, func(e dom.Value) {
			if transfer := e.Get("dataTransfer"); transfer.Get("types").Call("includes", "Files").Bool() {
				e.Call("preventDefault")
				handle(transfer)
				if dropping := depth > 0; event != "dragover" {
					a.Post(func() { a.bench.Shell.SetDropping(dropping) })
				}
			}
		})
	}
	drag("dragover", func(dom.Value) {})
	drag("dragenter", func(dom.Value) { depth++ })
	drag("dragleave", func(dom.Value) { depth = max(0, depth-1) })
	drag("drop", func(transfer dom.Value) {
		depth = 0
		a.open(transferred(transfer))
	})

	window.On("paste", func(event dom.Value) {
		transfer := event.Get("clipboardData")
		if isTextField(event.Get("target")) {
			return
		}
		if transfer.Get("files").Len() > 0 {
			a.open(transferred(transfer))
		} else if pasted := transfer.Call("getData", "text").String(); strings.TrimSpace(pasted) != "" {
			a.Post(func() { a.bench.Opener.OpenText(pasted) })
		}
	})

	for _, id := range []string{"pick-files", "pick-folder"} {
		input := element(id)
		input.On("change", func(dom.Value) {
			picked := list(input.Get("files"))
			input.Set("value", "") // so that the same file can be picked again
			a.open(picked)
		})
	}
}

// Pick shows the browser's file chooser.
func (a *app) Pick(folder bool) {
	id := "pick-files"
	if folder {
		id = "pick-folder"
	}
	element(id).Call("click")
}

func (a *app) open(items []dom.Value) {
	if len(items) > 0 {
		a.Post(func() { a.bench.Opener.Open(func() (ops.Files, error) { return read(items) }) })
	}
}

func list(array dom.Value) []dom.Value {
	items := make([]dom.Value, array.Len())
	for i := range items {
		items[i] = array.Index(i)
	}
	return items
}

// transferred returns the files and folders of a drop or paste, while its event is being handled.
func transferred(transfer dom.Value) []dom.Value { return list(dom.Loader().Call("filesOf", transfer)) }

// read reads each File, and all that is under each FileSystemEntry. It blocks.
func read(queue []dom.Value) (ops.Files, error) {
	files, size := ops.Files{}, 0.0
	for seen := 0; len(queue) > 0; seen++ {
		item := queue[0]
		queue = queue[1:]
		name := cmp.Or(strings.TrimPrefix(item.Get("fullPath").String(), "/"), item.Get("webkitRelativePath").String(), item.Get("name").String())
		switch {
		case seen+len(queue) >= maxFiles:
			return nil, fmt.Errorf("that is more than %d files; open the folder of one model", maxFiles)
		case strings.Contains(name, "/.") || strings.HasPrefix(path.Base(name), "._"):
			continue // version control, and what macOS leaves behind
		case item.Get("isDirectory").Bool():
			queue = append(queue, children(item)...)
			continue
		case item.Get("isFile").Bool():
			item = withCallbacks(item, "file")
		}
		if size += item.Get("size").Float(); size > text.MaxSize {
			return nil, diag.Errorf("file-size", diag.Pos{File: name}, "the files come to more than the limit of %d MB", text.MaxSize>>20)
		}
		content := item.Call("arrayBuffer").Await()
		if err := content.Err(); err != nil {
			return nil, diag.Errorf("file-unreadable", diag.Pos{File: name}, "the browser could not read it: %v", err)
		}
		files[name] = content.Bytes()
	}
	return files, nil
}

// children lists a directory, which the browser does in batches.
func children(directory dom.Value) (entries []dom.Value) {
	for reader := directory.Call("createReader"); len(entries) <= maxFiles; {
		batch := list(withCallbacks(reader, "readEntries"))
		if len(batch) == 0 {
			break
		}
		entries = append(entries, batch...)
	}
	return entries
}

// withCallbacks waits for a method that takes a success and a failure
// callback, as the function given to a new Promise does.
func withCallbacks(object dom.Value, method string) dom.Value {
	return dom.Global().Get("Promise").New(object.Get(method).Call("bind", object)).Await()
}

func isTextField(target dom.Value) bool {
	return target.Call("matches", "textarea, input:not([type])").Bool()
}
