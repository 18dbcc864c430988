//go:build js && wasm

// Package worker joins the two ends of the program: a [Client] in a page calls the
// operations of package service, and [Serve] performs them in a Web Worker.
// web/client.js carries the messages, and starts and restarts the workers.
package worker

import (
	"context"
	"encoding/json"

	"cablescope/core/diag"
	"cablescope/internal/worker/service"
	"cablescope/wasm/dom"
)

// A Client is a [service.Backend] with a worker of its own, which starts by the
// first call. If the worker dies, the call in progress fails with the code
// "worker-stopped", and the next starts another with the same files.
type Client struct{ js dom.Value }

var _ service.Backend = (*Client)(nil)

// New returns the window's first client, which has no files. Call it once.
func New() *Client { return &Client{dom.Loader().Get("client")} }

// Fork returns a client with another worker. The two always have the same files.
func (c *Client) Fork() *Client { return &Client{c.js.Call("fork")} }

// Close fails any calls that are waiting, and frees the worker's memory.
// A later call starts another worker.
func (c *Client) Close() { c.js.Call("close") }

// Cores returns how many workers can usefully run at once.
func Cores() int { return max(1, dom.Global().Get("navigator").Get("hardwareConcurrency").Int()) }

// SetFile adds or replaces a file, for the calls made after it.
func (c *Client) SetFile(name string, data []byte) { c.js.Call("setFile", name, dom.Bytes(data)) }

// RemoveFile forgets a file, for the calls made after it.
func (c *Client) RemoveFile(name string) { c.js.Call("removeFile", name) }

// Send performs an operation in the worker. It blocks, so an event handler must
// call it on a new goroutine.
func (c *Client) Send(ctx context.Context, op string, request []byte, progress func([]byte)) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// The listener must not block, so replies wait in a queue of any length.
	var queue []dom.Value
	arrived := make(chan struct{}, 1)
	listener, release := dom.Func(func(reply dom.Value) {
		queue = append(queue, reply)
		select {
		case arrived <- struct{}{}:
		default:
		}
	})
	defer release()
	cancel := c.js.Call("send", map[string]any{"op": op, "body": dom.Bytes(request)}, listener)
	if err := cancel.Err(); err != nil {
		return nil, diag.From(err)
	}
	defer cancel.Invoke()

	for ctx.Err() == nil {
		if len(queue) == 0 {
			select {
			case <-arrived:
			case <-ctx.Done():
			}
			continue
		}
		reply := queue[0]
		queue = queue[1:]
		switch reply.Get("kind").String() {
		case "progress":
			progress(reply.Get("body").Bytes())
		case "result":
			return reply.Get("body").Bytes(), nil
		default:
			return nil, failure(reply.Get("diagnostics").String())
		}
	}
	return nil, ctx.Err()
}

func failure(diagnostics string) diag.List {
	var list diag.List
	if err := json.Unmarshal([]byte(diagnostics), &list); err != nil {
		return diag.From(err)
	}
	return list
}
