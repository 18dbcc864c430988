package embedded

import (
	"context"
	"errors"
	"path"
	"strings"
)

// mostFiles bounds what one source can make the page fetch.
const mostFiles = 500

// load fetches the source, and then each file that it turns out to need.
func (f *Figure) load(ctx context.Context, s Settings) (o opening, err error) {
	name, src, data := s.fileName(), strings.TrimSpace(s["src"]), []byte(strings.TrimLeft(s["text"], " \t\r\n"))
	switch {
	case src == "" && len(data) == 0:
		return o, errors.New("this figure has no source: give it a src, or text inside it")
	case strings.HasPrefix(src, galleryPrefix):
		return openOp.Call(ctx, f.backend, s)
	case src != "":
		if data, err = f.host.Fetch(ctx, src, ""); err != nil {
			return o, err
		}
	}
	// One load at a time has files in the worker, so that a stale one cannot remove those of the next.
	f.loading.Lock()
	defer f.loading.Unlock()
	tried := map[string]bool{name: true}
	defer f.hold(name, data)()
	for {
		if o, err = openOp.Call(ctx, f.backend, s); err != nil {
			return o, err
		}
		// A file is looked for in several folders. Once one has it, the others wait for the next round.
		gained := map[string]bool{}
		for _, name := range o.Missing {
			if tried[name] || gained[path.Base(name)] || len(tried) > mostFiles {
				continue
			}
			tried[name] = true
			if data, err := f.host.Fetch(ctx, src, name); err == nil { // otherwise the fault already names the file
				gained[path.Base(name)] = true
				defer f.hold(name, data)()
			}
		}
		if len(gained) == 0 {
			return o, nil
		}
	}
}

// hold gives the worker a file until release is called.
func (f *Figure) hold(name string, data []byte) (release func()) {
	f.backend.SetFile(name, data)
	return func() { f.backend.RemoveFile(name) }
}
