package catalogue

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"sync"

	"cablescope/core/diag"
	"cablescope/internal/base/program"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/mechanism/ir"
	"cablescope/internal/mechanism/lems"
	"cablescope/internal/mechanism/nmodl"
)

// A source is one mechanism as its text defines it. Catalogues share sources,
// because the simulator keeps a compiled kernel for each *ir.Mechanism.
type source struct {
	name     string
	text     string
	at       diag.Pos
	nmodl    func() *nmodl.Source // nil for NeuroML
	lems     *ir.Mechanism
	variants sync.Map // a variant for each printed set of options and ion names
}

type variant struct {
	mechanism *ir.Mechanism
	err       error
}

// compile translates the source and renames its ions, once for each choice.
func (s *source) compile(o nmodl.Options, ions map[string]string) (*ir.Mechanism, error) {
	key := fmt.Sprint(o.Neuron, max(o.Connections, 1))
	if len(o.Tables)+len(ions) > 0 {
		key += fmt.Sprintf(" %v %q", o.Tables, ions) // maps print in the order of their keys
	}
	kept, ok := s.variants.Load(key)
	if !ok {
		v := variant{mechanism: s.lems}
		if len(ions) > 0 {
			if v.mechanism, v.err = s.compile(o, nil); v.err == nil {
				v.mechanism = v.mechanism.RenameIons(ions)
			}
		} else if s.nmodl != nil {
			v.mechanism, v.err = s.nmodl().Compile(o)
			if s.name == "allen::Exp2Syn" && v.err == nil {
				v.mechanism.Linear = false // Arbor keeps its instances apart, which a probe of their states shows
			}
		}
		kept, _ = s.variants.LoadOrStore(key, v)
	}
	return kept.(variant).mechanism, kept.(variant).err
}

//go:embed sources
var embedded embed.FS

// folders lists the built-in catalogues, and arborFolders those that Arbor has too.
var (
	arborFolders = []string{"default", "BBP", "allen"}
	folders      = append(arborFolders, "receptor", "neuron")
)

type library struct {
	names   []string // each with its prefix
	sources map[string]*source
}

// builtins lists the embedded sources, each of which is parsed when first used.
var builtins = sync.OnceValue(func() library {
	l := library{sources: map[string]*source{}}
	for _, folder := range folders {
		for _, file := range must(embedded.ReadDir("sources/" + folder)) {
			name := folder + "::" + strings.TrimSuffix(file.Name(), ".mod")
			l.names = append(l.names, name)
			text := string(must(embedded.ReadFile("sources/" + folder + "/" + file.Name())))
			l.sources[name] = &source{name: name, text: text, nmodl: sync.OnceValue(func() *nmodl.Source { return nmodl.Parse(name, text, nil) })}
		}
	}
	return l
})

// must unwraps a result that cannot fail: one that depends only on the embedded
// files, or a variant of a mechanism that has already compiled.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// remembered holds users' texts, so that a model that is run again is not
// compiled again. It is emptied when it holds too many.
var remembered struct {
	sync.Mutex
	sources map[[2]string][]*source // by file name and text
	bytes   int
}

const (
	maxRemembered      = 500
	maxRememberedBytes = 16 << 20
)

func remember(file, content string, read func() ([]*source, error)) ([]*source, error) {
	remembered.Lock()
	defer remembered.Unlock()
	key := [2]string{file, content}
	if sources, ok := remembered.sources[key]; ok {
		return sources, nil
	}
	sources, err := read()
	if err != nil {
		return nil, err
	}
	if remembered.bytes += len(content); remembered.sources == nil || len(remembered.sources) >= maxRemembered || remembered.bytes > maxRememberedBytes {
		remembered.sources, remembered.bytes = map[[2]string][]*source{}, len(content)
	}
	remembered.sources[key] = sources
	return sources, nil
}

// includedMark comes before each included file, in the text that identifies a source.
const includedMark = "\x00"

// read finds the mechanisms in a text. A fault in what is recognisably NMODL is left for when it is compiled.
func read(file, content string, files vfs.Files) ([]*source, error) {
	content, err := text.Decode(file, []byte(content))
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(strings.TrimSpace(content), "<") {
		if !program.Full {
			return nil, program.Lacks("the reader of LEMS")
		}
		return remember(file, content, func() (sources []*source, err error) {
			mechanisms, err := lems.Mechanisms([]lems.Source{{Name: file, Text: content}})
			for _, m := range mechanisms {
				sources = append(sources, &source{name: m.Name, text: content, at: m.At, lems: m})
			}
			return sources, err
		})
	}
	parsed := parse(file, content, files)
	if err := parsed.Stray(); err != nil {
		return nil, err
	}
	for _, include := range parsed.Includes {
		content += includedMark + include.Text
	}
	name := parsed.Name
	if name == "" || name == "nothing" { // NEURON's name for a file that holds only functions
		name = strings.TrimSuffix(path.Base(file), ".mod")
	}
	return remember(file, content, func() ([]*source, error) {
		return []*source{{name: name, text: content, at: parsed.At, nmodl: func() *nmodl.Source { return parsed }}}, nil
	})
}

// parse reads NMODL. An included file is looked for beside it, and then at the top of the files.
func parse(file, content string, files vfs.Files) *nmodl.Source {
	if files == nil {
		return nmodl.Parse(file, content, nil)
	}
	return nmodl.Parse(file, content, func(name string) (string, error) {
		data, err := files.ReadFile(path.Join(path.Dir(file), name))
		if errors.Is(err, fs.ErrNotExist) {
			data, err = files.ReadFile(name)
		}
		if err != nil {
			return "", err
		}
		return text.Decode(name, data)
	})
}

// Includes gives the text of each file that a source includes, by the name that it uses.
func Includes(file, content string, files vfs.Files) map[string]string {
	texts := map[string]string{}
	for _, include := range parse(file, content, files).Includes {
		texts[include.Name] = include.Text
	}
	return texts
}
