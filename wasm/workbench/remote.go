//go:build js && wasm

package workbench

import (
	"context"

	"cablescope/wasm/dom"
)

// Fetch implements [bench.Browser].
func (*app) Fetch(ctx context.Context, src, name string, trusted bool) ([]byte, error) {
	return dom.Fetch(ctx, src, name, trusted)
}

// OfflinePage implements [bench.Browser].
func (*app) OfflinePage(link string) ([]byte, error) {
	page := dom.Loader().Call("offlinePage", dom.Loader().Get("site"), link).Await()
	return page.Bytes(), page.Err()
}
