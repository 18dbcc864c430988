package nrn

import (
	"embed"
	"path"
	"slices"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/text"
	"cablescope/internal/model/hoc/lang"
)

//go:embed lib/*.hoc
var library embed.FS

// home is what neuronhome() gives. No file is there but the library's.
const home = "$(NEURONHOME)"

// libraryFiles says which of our files stands for each of NEURON's. An empty name is for a tool that only draws.
var libraryFiles = map[string]string{
	"stdlib": "stdlib", "stdrun": "stdrun", "stdgui": "stdrun", "nrngui": "stdrun", "nrngui1": "stdrun", "noload": "stdrun", "import3d": "stdlib",
	"pointman": "tools", "pointgrp": "tools", "electrod": "tools", "inserter": "tools", "single": "tools", "single1": "tools", "celbild": "cellbuild",
	"atoltool": "", "attshape": "", "family": "", "funfit": "", "gatherv": "", "grapher": "", "impedanx": "", "impedanc": "", "impratio": "", "logax": "",
	"movierun": "", "mulfit": "", "mview": "", "parcom": "", "pointbsr": "", "runfit": "", "shapebox": "", "showmech": "", "varmeth1": "", "vplay": "",
	"wingroup": "", "loadbal": "", "thresh": "", "mkcurve": "", "netparmpi": "", "chanbild": "", "lincir": "", "netbild": "", "subiter": "cellbuild",
}

// libraryNames says where load_proc and load_template find a name.
var libraryNames = map[string]string{
	"nrnmainmenu": "stdrun", "nrncontrolmenu": "stdrun", "run": "stdrun", "String": "stdlib", "SubsetDomainIterator": "cellbuild", "CellBuild": "cellbuild",
	"PointProcessManager": "tools", "PointProcessGroupManager": "tools", "Electrode": "tools", "Inserter": "tools", "SingleCompartment": "tools",
}

// A disk is the files as a script sees them. What it writes stays in memory.
type disk struct {
	Files
	folder  string
	written map[string][]byte
	loaded  map[string]bool
	folded  map[string]string // each name, by its lower case
	output  string            // of wopen
}

func (d *disk) path(name string) string {
	name = strings.ReplaceAll(strings.TrimSpace(name), `\`, "/")
	if path.IsAbs(name) {
		return path.Clean(strings.TrimPrefix(name, "/")) // getcwd() starts at the root of what was opened
	}
	return path.Join(d.folder, name)
}

// find returns the file that a name means. Many scripts were written where case does not matter.
func (d *disk) find(name string) (string, bool) {
	if d.folded == nil {
		d.folded = map[string]string{}
		for _, have := range d.Names {
			d.folded[strings.ToLower(have)] = have
		}
		for _, have := range d.Names {
			d.folded[have] = have
		}
	}
	full := d.path(name)
	if _, ok := d.written[full]; ok {
		return full, true
	} else if have, ok := d.folded[full]; ok {
		return have, true
	}
	have, ok := d.folded[strings.ToLower(full)]
	return have, ok
}

// read returns the bytes of a file that find gave.
func (w *World) read(name string) string {
	if content, ok := w.disk.written[name]; ok {
		w.Allocate(len(content), 1)
		return string(content)
	}
	data, err := w.disk.Read(name)
	if err != nil {
		w.Failf("%v", err)
	}
	w.Reads++
	w.Allocate(len(data), 1)
	return string(data)
}

// readText also decodes the file, and gives it Unix's line ends.
func (w *World) readText(name string) string {
	content, err := text.Decode(name, []byte(w.read(name)))
	if err != nil {
		w.Failf("%v", err)
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(content)
}

func (w *World) missing(name string) {
	if full := w.disk.path(name); full == ".." || strings.HasPrefix(full, "../") || path.IsAbs(name) {
		w.Failf("the script reads %s, which is outside what was opened; open the whole model, as a zip or a folder", name)
	}
	w.Spend(10 * len(w.disk.Names))
	w.Failf("there is no file %s%s", name, suggest.Hint(w.disk.path(name), w.disk.Names))
}

// locate is find, but people also drop files without their folders, so a path may mean the only file of that name.
func (w *World) locate(name string) (string, bool) {
	if found, ok := w.disk.find(name); ok {
		return found, true
	}
	w.Spend(len(w.disk.Names))
	base := path.Base(w.disk.path(name))
	alike := slices.DeleteFunc(slices.Clone(w.disk.Names), func(have string) bool { return path.Base(have) != base })
	if len(alike) != 1 || !strings.Contains(name, "/") {
		return "", false
	}
	return alike[0], true
}

func (w *World) runFile(name string) {
	w.Run(&lang.Source{Name: name, Text: w.readText(name)}, w.mend)
}

// loadLibrary runs one of our library files, once.
func (w *World) loadLibrary(name string) {
	if key := home + name; name != "" && !w.disk.loaded[key] {
		w.disk.loaded[key] = true
		source, _ := library.ReadFile("lib/" + name + ".hoc")
		w.Within(nil, func() { w.Run(&lang.Source{Name: name + ".hoc", Text: string(source), Library: true}, nil) })
	}
}

// open runs a file of the user's or of the library, and returns false if there is none.
// With once, it is load_file: the file runs at the top level, in its own folder.
func (w *World) open(name string, once, again bool) bool {
	_, isUsers := w.disk.find(name)
	if ours, isLibrary := libraryFiles[strings.TrimSuffix(path.Base(name), ".hoc")]; isLibrary && (!isUsers || w.disk.loaded[home+ours] && once && !again && ours != "tools") {
		w.loadLibrary(ours)
		return true
	}
	found, ok := w.locate(name)
	switch {
	case !ok:
	case !once:
		w.runFile(found)
	case again || !w.disk.loaded[found]:
		w.disk.loaded[found] = true
		if folder := w.disk.folder; strings.Contains(name, "/") {
			w.disk.folder = path.Dir(found)
			defer func() { w.disk.folder = folder }()
		}
		w.Within(nil, func() { w.runFile(found) })
	}
	return ok
}

// loadDefinition does load_proc or load_template, which look through the hoc files for a name.
func (w *World) loadDefinition(keyword, name string) {
	if w.KindOf(name) != lang.Undefined {
		return
	}
	for _, file := range w.disk.Names {
		if ext := path.Ext(file); path.Dir(file) == w.disk.folder && (ext == ".hoc" || ext == ".oc") {
			for line := range strings.Lines(w.readText(file)) {
				if rest, ok := strings.CutPrefix(line, keyword+" "+name); ok && (rest == "" || strings.IndexByte("( \t\n", rest[0]) >= 0) {
					w.open(path.Base(file), true, false)
					return
				}
			}
		}
	}
	w.loadLibrary(libraryNames[name])
}

func (w *World) write(name, content string) {
	if w.run.stale { // what a skipped run prints is worthless, and may be very long
		return
	}
	w.Allocate(len(content), 2)
	w.disk.written[name] = append(w.disk.written[name], content...)
}

func (w *World) defineFiles() {
	d := &w.disk
	w.Missing = func(name string) { w.loadLibrary(libraryNames[name]) }
	w.Func("xopen", do(func(c *lang.Call) {
		if !w.open(c.Str(0), false, false) {
			w.missing(c.Str(0))
		}
	}))
	w.Func("load_file", func(c *lang.Call) lang.Value {
		at := int(lang.Bool(c.IsNum(0)).Num)
		if c.IsStr(at+1) && w.KindOf(c.Str(at+1)) != lang.Undefined || w.open(c.Str(at), true, at == 1 && c.Num(0) != 0) {
			return lang.Num(1)
		}
		w.warnf("hoc-file", "load_file finds no %s, and goes on without it, as NEURON does", c.Str(at))
		return lang.Num(0)
	})
	for name, keyword := range map[string]string{"load_proc": "proc", "load_func": "func", "load_template": "begintemplate"} {
		w.Func(name, do(func(c *lang.Call) {
			for i := range c.Args {
				w.loadDefinition(keyword, c.Str(i))
			}
		}))
	}
	w.Func("ropen", func(c *lang.Call) lang.Value {
		if w.Data = nil; !c.Has(0) {
			return lang.Num(1)
		}
		name, ok := w.locate(c.Str(0))
		if w.Data = (&lang.Source{Name: c.Str(0) + ", which is not among the files that were opened"}); ok {
			w.Data = &lang.Source{Name: name, Text: w.readText(name)}
		}
		return lang.Bool(ok)
	})
	w.Func("wopen", do(func(c *lang.Call) {
		if d.output = ""; c.Has(0) {
			d.output = d.path(c.Str(0))
			d.written[d.output] = nil
		}
	}))
	w.Func("fprint", do(func(c *lang.Call) { w.write(d.output, c.Format(0)) }))
	w.Func("getcwd", func(*lang.Call) lang.Value { return lang.Str(strings.TrimSuffix(path.Join("/", d.folder), "/") + "/") })
	w.Func("chdir", number(func(c *lang.Call) int {
		folder := d.path(c.Str(0))
		w.Spend(len(d.Names))
		if folder != "." && !slices.ContainsFunc(d.Names, func(name string) bool { return strings.HasPrefix(name, folder+"/") }) {
			return -1
		}
		d.folder = folder
		return 0
	}))
	w.Func("neuronhome", func(*lang.Call) lang.Value { return lang.Str(home) })
	w.Func("system", number(func(c *lang.Call) int {
		w.note(diag.Notef("hoc-system", w.At(), "system(%.60q) was not run; a script never starts another program", c.Str(0)))
		if c.Has(1) {
			c.SetStr(1, "")
		}
		return 0
	}))
	w.Func("nrnpython", number(func(*lang.Call) int {
		w.refusef("the script runs Python, which Cablescope cannot; build the cell in NEURON, and save it with cablescope.from_neuron")
		return 0
	}))
	w.constant(1, "nrn_load_dll", "unix_mac_pc")
	w.defineFileClass()
}
