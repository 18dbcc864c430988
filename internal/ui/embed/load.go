package embed

import (
	"context"
	"errors"
	"strings"

	"cablescope/internal/base/vfs"
	"cablescope/internal/format/gallery"
)

// load fetches the source, and then each file that it turns out to need.
func (f *Figure) load(ctx context.Context, s Settings) (from *source, o opening, err error) {
	name, src := s.fileName(), strings.TrimSpace(s["src"])
	from = &source{s, vfs.Map{}}
	switch text := strings.TrimLeft(s["text"], " \t\r\n"); {
	case src == "" && text == "":
		return nil, o, errors.New("this figure has no source: give it a src, or text inside it")
	case src == "":
		from.Files[name] = []byte(text)
	case !strings.HasPrefix(src, gallery.Prefix):
		if from.Files[name], err = f.host.Fetch(ctx, src, ""); err != nil {
			return nil, o, err
		}
	}
	err = from.Files.Complete(func() ([]string, error) {
		o, err = openOp.Call(ctx, f.backend, *from)
		return o.Missing, err
	}, func(name string) ([]byte, error) { return f.host.Fetch(ctx, src, name) })
	return from, o, err
}
