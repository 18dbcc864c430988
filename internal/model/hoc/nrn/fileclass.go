package nrn

import (
	"strings"

	"cablescope/internal/model/hoc/lang"
)

// A file is an object of the class File.
type file struct {
	name    string
	reading *lang.Source // nil unless it is open for that
	writing string       // its path, if it is open for that
}

func (w *World) fileAt(c *lang.Call, i int) *file { return lang.Native[*file](c, i, "File") }

func (w *World) source(f *file) *lang.Source {
	if f.reading == nil {
		w.Failf("the file %q is not open for reading; it may be missing from what was opened", f.name)
	}
	return f.reading
}

func (w *World) scanNumber(f *file) float64 {
	x, ok := w.source(f).Number()
	if w.Spend(1); !ok {
		w.Failf("there are no more numbers in %s", f.name)
	}
	return x
}

func (w *World) defineFileClass() {
	one := lang.Num(1)
	reset := func(f *file, c *lang.Call) {
		if f.reading, f.writing = nil, ""; c.Has(0) {
			f.name = c.Str(0)
		}
	}
	create := func(f *file, c *lang.Call, keep bool) lang.Value {
		reset(f, c)
		old := ""
		if name, ok := w.disk.find(f.name); ok && keep {
			old = w.read(name)
		}
		w.Allocate(1, 100+len(f.name))
		f.writing = w.disk.path(f.name)
		w.disk.written[f.writing] = []byte(old)
		return one
	}
	w.Define(&lang.Class{
		Name: "File",
		New:  func(c *lang.Call) any { f := new(file); reset(f, c); return f },
		Methods: methods(map[string]func(*file, *lang.Call) lang.Value{
			"ropen": func(f *file, c *lang.Call) lang.Value {
				reset(f, c)
				name, ok := w.locate(f.name)
				if ok {
					content := w.read(name)
					if !strings.ContainsRune(content, 0) {
						content = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(content)
					}
					f.reading = &lang.Source{Name: name, Text: content}
				}
				return lang.Bool(ok)
			},
			"wopen":  func(f *file, c *lang.Call) lang.Value { return create(f, c, false) },
			"aopen":  func(f *file, c *lang.Call) lang.Value { return create(f, c, true) },
			"close":  func(f *file, _ *lang.Call) lang.Value { f.reading, f.writing = nil, ""; return lang.Num(0) },
			"isopen": func(f *file, _ *lang.Call) lang.Value { return lang.Bool(f.reading != nil || f.writing != "") },
			"printf": func(f *file, c *lang.Call) lang.Value { w.write(f.writing, c.Format(0)); return one },
			"flush":  func(*file, *lang.Call) lang.Value { return one },
			"unlink": func(f *file, _ *lang.Call) lang.Value { delete(w.disk.written, w.disk.path(f.name)); return one },
			"mktemp": func(f *file, c *lang.Call) lang.Value { f.name = c.This.String() + ".tmp"; return one },
			"eof": func(f *file, _ *lang.Call) lang.Value {
				return lang.Bool(f.reading == nil || f.reading.Offset >= len(f.reading.Text))
			},
			"scanvar": func(f *file, _ *lang.Call) lang.Value { return lang.Num(w.scanNumber(f)) },
			"scanstr": func(f *file, c *lang.Call) lang.Value { return readInto(c, w.source(f).Word()) },
			"gets":    func(f *file, c *lang.Call) lang.Value { return readInto(c, w.source(f).Line()) },
			"tell":    func(f *file, _ *lang.Call) lang.Value { return lang.Num(w.source(f).Offset) },
			"seek": func(f *file, c *lang.Call) lang.Value {
				if s := f.reading; s != nil {
					from := []int{0, s.Offset, len(s.Text)}[w.CheckIndex("the origin", c.IntOr(1, 0), 3)]
					s.Offset = max(0, min(from+c.IntOr(0, 0), len(s.Text)))
				}
				return lang.Num(0)
			},
			"getname": func(f *file, c *lang.Call) lang.Value {
				if c.Has(0) {
					c.SetStr(0, f.name)
				}
				return lang.Str(f.name)
			},
			"dir": func(*file, *lang.Call) lang.Value { return lang.Str("") },
			"chooser": func(_ *file, c *lang.Call) lang.Value {
				if !c.Has(0) { // with arguments, it only prepares the dialog
					w.Failf("the script asks the user to choose a file here; put that file's name in the script instead")
				}
				return lang.Num(0)
			},
		}),
	})
}

func readInto(c *lang.Call, text string) lang.Value {
	if text == "" {
		return lang.Num(-1)
	}
	c.SetStr(0, text)
	return lang.Num(len(text))
}
