package mech

import (
	"embed"
	"fmt"
	"strings"
	"sync"

	"cablescope/internal/ir"
	"cablescope/internal/lems"
	"cablescope/internal/nmodl"
	"cablescope/internal/text"
)

// A source is one mechanism as its text defines it. Catalogues share sources,
// because the simulator keeps a compiled kernel for each *ir.Mechanism.
type source struct {
	name      string
	text      string
	mechanism func() *ir.Mechanism
	renamed   sync.Map // a *ir.Mechanism for each printed map of ion names
}

func (s *source) withIons(names map[string]string) *ir.Mechanism {
	if len(names) == 0 {
		return s.mechanism()
	}
	key := fmt.Sprintf("%q", names) // in the order of the keys
	m, ok := s.renamed.Load(key)
	if !ok {
		m, _ = s.renamed.LoadOrStore(key, s.mechanism().RenameIons(names))
	}
	return m.(*ir.Mechanism)
}

//go:embed sources
var embedded embed.FS

type library struct {
	names   []string // each with its prefix
	sources map[string]*source
}

// builtins lists the embedded sources, each of which is compiled when first used.
var builtins = sync.OnceValue(func() library {
	l := library{sources: map[string]*source{}}
	for _, folder := range []string{"default", "BBP", "allen"} {
		for _, file := range must(embedded.ReadDir("sources/" + folder)) {
			name := folder + "::" + strings.TrimSuffix(file.Name(), ".mod")
			l.names = append(l.names, name)
			l.sources[name] = &source{name: name, mechanism: sync.OnceValue(func() *ir.Mechanism {
				return must(nmodl.Compile(name, string(must(embedded.ReadFile("sources/"+folder+"/"+file.Name())))))
			})}
		}
	}
	return l
})

// must unwraps a result that depends only on the embedded files.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// compiled remembers users' texts, so that a model that is run again is not
// compiled again. It is emptied when it holds too many.
var compiled struct {
	sync.Mutex
	sources map[[2]string][]*source // by file name and text
	bytes   int
}

const (
	maxCompiled      = 500
	maxCompiledBytes = 16 << 20
)

func compile(file, content string) ([]*source, error) {
	compiled.Lock()
	defer compiled.Unlock()
	key := [2]string{file, content}
	if sources, ok := compiled.sources[key]; ok {
		return sources, nil
	}
	mechanisms, err := translate(file, content)
	if err != nil {
		return nil, err
	}
	var sources []*source
	for _, m := range mechanisms {
		sources = append(sources, &source{name: m.Name, text: content, mechanism: func() *ir.Mechanism { return m }})
	}
	if compiled.bytes += len(content); compiled.sources == nil || len(compiled.sources) >= maxCompiled || compiled.bytes > maxCompiledBytes {
		compiled.sources, compiled.bytes = map[[2]string][]*source{}, len(content)
	}
	compiled.sources[key] = sources
	return sources, nil
}

func translate(file, content string) ([]*ir.Mechanism, error) {
	content, err := text.Decode(file, []byte(content))
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(strings.TrimSpace(content), "<") {
		return lems.Mechanisms([]lems.Source{{Name: file, Text: content}})
	}
	m, err := nmodl.Compile(file, content)
	return []*ir.Mechanism{m}, err
}
