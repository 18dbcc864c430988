//go:build js && wasm

package dom

import (
	"context"
	"fmt"
	"strings"

	"cablescope/internal/base/text"
)

// Fetch gets src or, if name is not empty, the file at that path from it. It blocks.
//
// Whoever wrote src chose its folder, but the names come from the file there. So only a request
// within that folder carries the referrer and the page's own credentials, and only if src is trusted.
func Fetch(ctx context.Context, src, name string, trusted bool) ([]byte, error) {
	urls := Global().Get("URL")
	address := urls.New(src, Document().Get("baseURI"))
	if name != "" {
		folder := urls.New(".", address).Get("href").String()
		address = urls.New(strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23").Replace(name), address)
		trusted = trusted && folder != "" && strings.HasPrefix(address.Get("href").String(), folder)
	}
	if address.Err() != nil {
		return nil, fmt.Errorf("%.200q is not an address", src)
	}
	controller := Global().Get("AbortController").New()
	defer controller.Call("abort")
	defer context.AfterFunc(ctx, func() { controller.Call("abort") })()

	options := map[string]any{"signal": controller.Get("signal")}
	if !trusted {
		options["credentials"], options["referrerPolicy"] = "omit", "no-referrer"
	}
	href := address.Get("href").String()
	response := Global().Call("fetch", href, options).Await()
	switch {
	case response.Err() != nil:
		return nil, fmt.Errorf("could not fetch %.200s; check the connection, and that a server on another origin allows CORS", href)
	case !response.Get("ok").Bool():
		return nil, fmt.Errorf("could not fetch %.200s (status %d)", href, response.Get("status").Int())
	}
	body := response.Call("arrayBuffer").Await()
	if err := body.Err(); err != nil {
		return nil, fmt.Errorf("could not fetch all of %.200s: %w", href, err)
	}
	if err := text.CheckSize(href, int64(body.Get("byteLength").Float())); err != nil {
		return nil, err
	}
	return body.Bytes(), nil
}
