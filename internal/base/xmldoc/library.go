package xmldoc

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/suggest"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
)

// Limits on a file together with all that it includes.
const (
	MaxFiles = 2000
	MaxBytes = 512 << 20
)

// A Library is a file together with all that it includes.
type Library struct {
	Files   []*File    // the file that was opened comes first
	Top     []*Element // the children of each file's root, but for includes and remarks
	Missing diag.List  // a warning for each include that could not be read

	byID  map[string][]*Element
	files vfs.Files
	seen  map[string]bool // paths
	texts map[string]bool // base name and content: one file may be reached by many paths, through links
	size  int
}

// coreFiles are NeuroML's own definitions. A LEMS file includes them by name, and they are built in.
var coreFiles = []string{
	"Cells.xml", "Channels.xml", "Inputs.xml", "Networks.xml", "NeuroML2CoreTypes.xml", "NeuroMLCoreCompTypes.xml",
	"NeuroMLCoreDimensions.xml", "PyNN.xml", "Simulation.xml", "Synapses.xml",
}

// Parse reads one NeuroML 2 or LEMS file, and names any other kind of XML for what it is.
func Parse(name, source string) (*File, error) {
	file, err := ParseXML(name, source)
	if err != nil {
		return nil, err
	}
	root := file.Root
	switch {
	case root.Name == "things":
		return nil, root.Errorf("nml-knossos", "this is a KNOSSOS skeleton, which shares the extension .nml with NeuroML but is another format; export it as SWC")
	case isVersion1(root):
		return nil, root.Errorf("nml-version-1", "this is NeuroML 1 (MorphML, ChannelML or NetworkML), of which only a cell's shape is read; neuroConstruct can convert it to NeuroML 2")
	case root.Name != "neuroml" && root.Name != "Lems":
		return nil, root.Errorf("nml-format", "this XML file starts with <%s>, and a NeuroML 2 file starts with <neuroml>", root.Name)
	}
	return file, nil
}

func isVersion1(root *Element) bool {
	switch root.Name {
	case "morphml", "channelml", "networkml":
		return true
	case "neuroml":
		return strings.Contains(root.Attr("xmlns"), "morphml.org") || root.Child("cells", "channels", "populations") != nil
	}
	return false
}

// Load parses source, and then each file that it includes, once. files may be nil.
// An include that cannot be read is noted in Missing, since nothing may need it.
func Load(name, source string, files vfs.Files) (*Library, error) {
	first, err := Parse(name, source)
	if err != nil {
		return nil, err
	}
	l := NewLibrary(first)
	l.files, l.size = files, len(source)
	l.seen, l.texts = map[string]bool{path.Clean(name): true}, map[string]bool{path.Base(name) + source: true}
	return l, l.followIncludes(0)
}

// followIncludes reads all that Files[first:] include.
func (l *Library) followIncludes(first int) error {
	for i := first; i < len(l.Files); i++ {
		for _, e := range l.Files[i].Root.Children {
			if isInclude(e) {
				l.include(e)
			}
			if len(l.Files)+len(l.Missing) > MaxFiles || l.size > MaxBytes {
				return e.Errorf("nml-limit", "the includes come to more than %d files or %d MB, which is the limit", MaxFiles, MaxBytes>>20)
			}
		}
	}
	return nil
}

// Adopt adds a file that lies beside the one that holds e, though nothing includes it.
// It reports whether there was such a file to add.
func (l *Library) Adopt(e *Element, base string) (bool, error) {
	name, before := path.Join(path.Dir(e.File.Name), path.Base(base)), len(l.Files)
	if l.files == nil || l.seen[name] {
		return false, nil
	}
	l.seen[name] = true
	if l.read(name) != nil {
		return false, nil
	}
	return len(l.Files) > before, l.followIncludes(before)
}

// NewLibrary gathers parsed files, and follows none of their includes.
func NewLibrary(files ...*File) *Library {
	l := &Library{byID: map[string][]*Element{}}
	for _, file := range files {
		l.add(file)
	}
	return l
}

func isInclude(e *Element) bool { return e.Name == "include" || e.Name == "Include" }

func (l *Library) add(file *File) {
	l.Files = append(l.Files, file)
	for _, e := range file.Root.Children {
		if isInclude(e) || e.IsRemark() {
			continue
		}
		if e.Name == "Component" && e.Attr("type") != "" {
			e.Name = e.Attr("type") // LEMS's long way to write an element
		}
		l.Top = append(l.Top, e)
		if id := e.ID(); id != "" {
			l.byID[id] = append(l.byID[id], e)
		}
	}
}

// Find returns the top-level element that has the id and passes the test. from is the element
// that needs it and what is its kind, both for the error. That error names the includes
// which could not be read, because the element is probably in one of them.
func (l *Library) Find(from *Element, what, id string, test func(*Element) bool) (*Element, error) {
	var found *Element
	for _, e := range l.byID[id] {
		switch {
		case !test(e):
		case found == nil:
			found = e
		case !Same(found, e):
			return nil, e.Errorf("nml-duplicate", "%s %s is defined differently here and at %v", what, Quote(id), found.Pos())
		}
	}
	if found != nil {
		return found, nil
	}
	var known []string
	for _, e := range l.Top {
		if test(e) {
			known = append(known, e.ID())
		}
	}
	return nil, l.Blame(from.Errorf("nml-undefined", "%v names the %s %s, which is not defined%s", from, what, Quote(id), suggest.Hint(id, known)))
}

// Blame puts the includes that could not be read, as errors, before an error that they may have caused.
func (l *Library) Blame(err error) error {
	list := slices.Clone(l.Missing)
	for i := range list {
		list[i].Severity = diag.Error
	}
	return append(list, diag.From(err)...)
}

// Same reports whether two elements say the same thing, remarks and layout aside.
func Same(a, b *Element) bool {
	if a.Name != b.Name {
		return false
	}
	attrs := func(e *Element) []Attr {
		kept := slices.DeleteFunc(slices.Clone(e.Attrs), func(a Attr) bool { return a.Name == "description" })
		slices.SortFunc(kept, func(x, y Attr) int { return strings.Compare(x.Name, y.Name) })
		return kept
	}
	children := func(e *Element) []*Element { return slices.DeleteFunc(slices.Clone(e.Children), (*Element).IsRemark) }
	return slices.Equal(attrs(a), attrs(b)) && slices.EqualFunc(children(a), children(b), Same)
}

func (l *Library) include(e *Element) {
	href := e.Attr("href")
	if href == "" {
		href = e.Attr("file")
	}
	href = strings.ReplaceAll(href, `\`, "/")
	if slices.Contains(coreFiles, path.Base(href)) {
		return
	}
	for _, name := range candidates(path.Dir(e.File.Name), path.Dir(l.Files[0].Name), href) {
		if name == path.Clean(e.File.Name) && path.Dir(href) != "." {
			continue // a namesake in another folder, not the file itself
		}
		if l.seen[name] {
			return
		}
		err := l.read(name)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		l.seen[name] = true
		if err != nil {
			l.Missing = append(l.Missing, diag.Warningf("nml-include-unreadable", e.Pos(), "the included file %s cannot be read: %v", Quote(href), err))
		}
		return
	}
	cause := "is missing; add it"
	if strings.Contains(href, "://") {
		cause = "is a web address, which is never fetched; add a copy of it"
	}
	if key := "missing " + path.Base(href); !l.texts[key] {
		l.texts[key] = true
		l.Missing = append(l.Missing, diag.Warningf("nml-include-missing", e.Pos(), "the included file %s %s", Quote(href), cause))
	}
}

// candidates lists where an included file may be. After the place that href names from the
// including file's folder comes the same from the first file's, where jLEMS also looks, and then
// where it lies when files were gathered from several folders into one.
func candidates(dir, firstDir, href string) []string {
	if href == "" {
		return nil
	}
	var names []string
	spellings := []string{href}
	if plain := unescape(href); plain != href {
		spellings = append(spellings, plain)
	}
	for _, s := range spellings {
		if !path.IsAbs(s) && !strings.Contains(s, ":") {
			names = append(names, path.Join(dir, s), path.Join(firstDir, s))
		}
	}
	for _, s := range spellings {
		if base := path.Base(s); !strings.Contains(base, ":") {
			names = append(names, path.Join(dir, base), path.Join(firstDir, base))
		}
	}
	return names
}

// unescape decodes the %XX escapes of an address. Package net/url would add much to the page's download.
func unescape(s string) string {
	var out []byte
	for i := 0; i < len(s); i++ {
		c := s[i]
		if c == '%' && i+2 < len(s) {
			if n, err := strconv.ParseUint(s[i+1:i+3], 16, 8); err == nil {
				c, i = byte(n), i+2
			}
		}
		out = append(out, c)
	}
	return string(out)
}

func (l *Library) read(name string) error {
	if l.files == nil {
		return fs.ErrNotExist
	}
	data, err := l.files.ReadFile(name)
	if err != nil {
		return err
	}
	source, err := text.Decode(name, data)
	if err != nil {
		return err
	}
	l.size += len(source)
	key := path.Base(name) + source
	if l.texts[key] {
		return nil
	}
	l.texts[key] = true
	file, err := Parse(name, source)
	if err == nil {
		l.add(file)
	}
	return err
}

// Quote quotes a user's text for a message, shortened if it is long.
func Quote(s string) string {
	if len(s) > 200 {
		return fmt.Sprintf("%.200q…", s)
	}
	return strconv.Quote(s)
}

// Has reports whether a top-level element has the id.
func (l *Library) Has(id string) bool { return len(l.byID[id]) > 0 }
