//go:build js && wasm

package worker

import (
	"context"
	"encoding/json"
	"time"

	"cablescope/core/diag"
	"cablescope/internal/worker/service"
	"cablescope/internal/worker/wire"
	"cablescope/wasm/dom"
)

// Serve answers the messages of web/client.js, which sends one request at a time,
// for as long as the worker lives.
func Serve() error {
	session := service.NewSession()
	channel := dom.Global().Get("MessageChannel").New()
	if err := channel.Err(); err != nil {
		return err
	}
	turn := eventTurn{port: channel.Get("port1"), over: make(chan struct{}, 1)}
	channel.Get("port2").On("message", func(dom.Value) { turn.over <- struct{}{} })
	channel.Get("port2").Call("start")

	cancel := func() {}
	dom.Global().On("message", func(event dom.Value) {
		message := event.Get("data")
		cancel()
		if message.Get("cancel").Bool() {
			return
		}
		var ctx context.Context
		ctx, cancel = context.WithCancel(context.Background())
		go answer(&politeContext{ctx, turn, time.Now()}, session, message)
	})
	post(map[string]any{"kind": "ready"})
	select {}
}

func answer(ctx context.Context, session *service.Session, message dom.Value) {
	files := message.Get("files")
	for i := range files.Len() {
		name, data := files.Index(i).Index(0).String(), files.Index(i).Index(1)
		if data.Exists() {
			session.SetFile(name, data.Bytes())
		} else {
			session.RemoveFile(name)
		}
	}
	request, reply := message.Get("body").Bytes(), postBody
	if text := message.Get("text"); text.Exists() {
		request, _ = wire.Marshal(new(text.String())) // a string always marshals
		reply = postText
	}
	body, err := session.Send(ctx, message.Get("op").String(), request, func(report []byte) {
		reply("progress", report)
		_ = ctx.Err() // lets a cancel message in
	})
	if err != nil {
		postError(err)
		return
	}
	reply("result", body)
}

func postError(err error) {
	diagnostics, _ := json.Marshal(diag.From(err))
	post(map[string]any{"kind": "error", "diagnostics": string(diagnostics)})
}

// postText answers the JavaScript API, whose operations take and give strings.
func postText(kind string, body []byte) {
	text, err := wire.Unmarshal[string](body)
	if err != nil {
		postError(err)
		return
	}
	post(map[string]any{"kind": kind, "text": text})
}

func postBody(kind string, body []byte) {
	array := dom.Bytes(body)
	post(map[string]any{"kind": kind, "body": array}, array.Get("buffer"))
}

// post sends a reply, handing over the buffers. A reply that cannot be sent, for
// lack of memory, stops the worker, so that the client does not wait for ever.
func post(reply map[string]any, buffers ...any) {
	if err := dom.Global().Call("postMessage", reply, buffers).Err(); err != nil {
		dom.Loader().Call("fail", err.Error())
	}
}

// An eventTurn lets the worker's event loop run once. A message to oneself does
// that without the 4 ms that a timer may take.
type eventTurn struct {
	port dom.Value
	over chan struct{}
}

func (t eventTurn) wait() {
	if t.port.Call("postMessage", nil).Err() == nil {
		<-t.over
	}
}

// A politeContext gives the event loop a turn, now and then, when it is asked
// whether it has ended. A worker has one thread, so a cancel message could not
// otherwise arrive while an operation runs.
type politeContext struct {
	context.Context
	turn eventTurn
	last time.Time
}

const turnInterval = 25 * time.Millisecond

func (c *politeContext) yield() {
	if time.Since(c.last) >= turnInterval {
		c.turn.wait()
		c.last = time.Now()
	}
}

func (c *politeContext) Err() error {
	c.yield()
	return c.Context.Err()
}
