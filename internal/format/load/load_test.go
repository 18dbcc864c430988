package load

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"cablescope/core/acc"
	"cablescope/core/diag"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
	"cablescope/internal/format"
)

// samples holds one small cell in each format.
var samples = map[string]string{
	"swc": "# Zoë's cell\n1 1 0 0 0 5 -1\n2 3 6 0 0 1 1\n3 3 26.5 0 0 1 2\n",
	"asc": "; Zoë's cell\n(\"CellBody\" (CellBody) (5 0 0 0) (-5 0 0 0))\n( (Dendrite)\n (6 0 0 2) ; root\n (26.5 0 0 2)\n)\n",
	"acc": "; Zoë's cell\n(arbor-component (meta-data (version \"0.10-dev\"))\n (morphology (branch 0 -1\n (segment 0 (point 0 0 0 5) (point 30.5 0 0 1) 1))))\n",
	"neuroml": `<?xml version="1.0" encoding="ISO-8859-1"?>
<neuroml xmlns="http://www.neuroml.org/schema/neuroml2"><cell id="c"><notes>Zoë's cell</notes><morphology id="m">
<segment id="0"><proximal x="0" y="0" z="0" diameter="10"/><distal x="30.5" y="0" z="0" diameter="2"/></segment>
</morphology></cell></neuroml>`,
}

func zipped(t testing.TB, namesAndContents ...string) []byte {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for pair := range slices.Chunk(namesAndContents, 2) {
		w, err := archive.Create(pair[0])
		if err != nil {
			t.Fatal(err)
		}
		w.Write([]byte(pair[1]))
	}
	archive.Close()
	return b.Bytes()
}

// savings gives a text as other programs would save it.
func savings(t testing.TB, source string) map[string][]byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	w.Write([]byte(source))
	w.Close()
	wide, _ := binary.Append(nil, binary.LittleEndian, utf16.Encode([]rune("\ufeff"+source)))
	return map[string][]byte{
		"marked":  []byte("\ufeff" + source),
		"CRLF":    []byte(strings.ReplaceAll(source, "\n", "\r\n")),
		"CR":      []byte(strings.ReplaceAll(source, "\n", "\r")),
		"Latin-1": []byte(strings.ReplaceAll(source, "ë", "\xeb")),
		"tabs":    []byte(strings.ReplaceAll(source, " ", "\t")),
		"UTF-16":  wide,
		"gzip":    packed.Bytes(),
		"zip":     zipped(t, "__MACOSX/._cell", "\x00\x05\x16\x07", "README", "Hello", "folder/cell", source),
	}
}

// one opens data under a name that tells nothing.
func one(data []byte, o format.Options) (*format.Cell, error) {
	return Morphology(vfs.Map{"cell.txt": data}, "cell.txt", o)
}

func shapeOf(c *format.Cell) string {
	source, _ := (&acc.Component{Morphology: c.Morphology}).Format()
	return fmt.Sprint(c.Format, c.Lines, source)
}

func TestSameCellHoweverSaved(t *testing.T) {
	for kind, source := range samples {
		want, err := one([]byte(source), format.Options{})
		if err != nil || want.Format != kind || len(want.Diagnostics) > 0 {
			t.Fatalf("%s: got %+v, %v", kind, want, err)
		}
		for how, data := range savings(t, source) {
			if got, err := one(data, format.Options{}); err != nil || shapeOf(got) != shapeOf(want) {
				t.Errorf("%s, %s: got %+v, %v", kind, how, got, err)
			} else if kind != "acc" && !strings.HasPrefix(got.Metadata[0], "Zoë's") {
				t.Errorf("%s, %s: the metadata is %q", kind, how, got.Metadata)
			}
		}
	}
}

// TestCorpusHoweverSaved does the same for real files, where they are at hand.
func TestCorpusHoweverSaved(t *testing.T) {
	paths, _ := filepath.Glob("../../../../shared/corpus/[as][sw]c/*")
	if len(paths) == 0 || testing.Short() {
		t.Skip("no corpus of real files")
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil || len(data) > 250_000 {
			continue
		}
		source, _ := text.Decode(path, data)
		want, err := one(data, format.Options{})
		if err != nil {
			t.Fatal(path, err)
		}
		variants, shape := savings(t, source), shapeOf(want)
		if want.Format == "swc" {
			for _, separator := range []string{",", ";"} {
				var table strings.Builder
				for line := range strings.Lines(source) {
					table.WriteString(strings.Join(strings.Fields(line), separator) + "\n")
				}
				variants[separator] = []byte(table.String())
			}
		}
		for how, data := range variants {
			if got, err := one(data, format.Options{}); err != nil || shapeOf(got) != shape {
				t.Errorf("%s, %s: another cell, or %v", path, how, err)
			}
		}
	}
}

func TestScale(t *testing.T) {
	for kind, source := range samples {
		c, err := one([]byte(source), format.Options{Scale: 2})
		if err != nil || c.Morphology.Segment(0).Prox.Radius != 10 {
			t.Errorf("%s: got %+v, %v", kind, c, err)
		}
	}
}

func TestWrongFilesAreNamed(t *testing.T) {
	for content, want := range map[string]string{
		"":                                "the file is empty",
		"\x89HDF\r\n\x1a\n":               "this HDF5 file is damaged",
		"\x04V3 DAT file\x00\x00\x01\x02": "save it from Neurolucida as ASC",
		"// A cell\n*relative\nsoma none 0 0 0 20":  "a GENESIS cell file (.p); convert it",
		"# AmiraMesh BINARY 2.0\n\x00\x01":          "an Amira file; convert it",
		"##x,y,z,radius,shape,name\n1,2,3,0,1,10,0": "a Vaa3D marker file",
		"// section lines: 2":                       "swc_tree",
		"PK\x03\x04 and no more":                    "cut short or damaged",
		`{"version": 1, "morphology": {}}`:          "a model document",
		`[1, 2]`:                                    "JSON",
		"NEURON {\n SUFFIX leak\n}":                 "an NMODL mechanism",
		"version https://git-lfs.github.com":        "Git LFS",
		"<things><thing id=\"1\"/></things>":        "KNOSSOS",
		"(label-dict)":                              "an ACC label dictionary, with no morphology",
		"Dear colleague,\n":                         `text that starts "Dear colleague,"`,
		string(zipped(t, "notes.txt", "Hi")):        "the zip holds no morphology",
	} {
		if _, err := one([]byte(content), format.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestSizeWarnings(t *testing.T) {
	chain := func(step, radius float64) []byte {
		file := fmt.Sprintln(1, 3, 0, 0, 0, radius, -1)
		for id := 2; id < 30; id++ {
			file += fmt.Sprintln(id, 3, float64(id)*step, 0, 0, radius, id-1)
		}
		return []byte(file)
	}
	for _, c := range []struct {
		step, radius, scale float64
		want                string
	}{
		{10, 1, 0, ""}, {10, 0, 0, "zero-radius"}, {1e4, 1e3, 0, "0.001"}, {1e4, 1e3, 1e-3, ""}, {1e-2, 1e-3, 0, "1000"}, {400, 0.5, 0, ""},
	} {
		cell, err := one(chain(c.step, c.radius), format.Options{Scale: c.scale})
		if err != nil {
			t.Fatal(err)
		}
		if list := cell.Diagnostics; len(list) != min(len(c.want), 1) || c.want != "" && !strings.Contains(list[0].Code+list[0].Message, c.want) {
			t.Errorf("%+v: got %v", c, list)
		}
	}
}

func TestZipChoicesAndParts(t *testing.T) {
	data := zipped(t, "a/cell.swc", samples["swc"], "b/cell.acc", samples["acc"],
		"b/labels.acc", `(label-dict (region-def "all" (all)))`, "b/decor.acc", `(decor (default (membrane-potential -70)))`)
	first, err := one(data, format.Options{})
	if err != nil || first.Format != "swc" || first.Decor != nil || !slices.Equal(first.IDs, []string{"a/cell.swc", "b/cell.acc"}) {
		t.Errorf("got %+v, %v", first, err)
	}
	second, err := one(data, format.Options{Cell: "cell.acc"})
	if err != nil || !slices.Equal(second.Listed, []string{"all"}) || len(second.Decor.Defaults) != 1 {
		t.Errorf("got %+v, %v", second, err)
	}
}

func TestLimits(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	for _, name := range []string{"a", "b"} {
		archive.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: text.MaxSize/2 + 1})
	}
	archive.Close()
	dir := t.TempDir()
	if err := errors.Join(os.WriteFile(filepath.Join(dir, "huge"), nil, 0o666), os.Truncate(filepath.Join(dir, "huge"), text.MaxSize+1)); err != nil {
		t.Fatal(err)
	}
	_, onDisk := Morphology(vfs.Dir(dir), "huge", format.Options{})
	_, expanding := one(bomb.Bytes(), format.Options{})
	_, crowded := one(zipped(t, slices.Repeat([]string{"a/", ""}, vfs.MaxZipFiles+1)...), format.Options{})
	for _, err := range []error{onDisk, expanding, crowded} {
		if err == nil || diag.From(err)[0].Code != "file-too-large" {
			t.Errorf("got %v", err)
		}
	}
}

func TestMissingFiles(t *testing.T) {
	for _, files := range []vfs.Files{vfs.Dir(t.TempDir()), vfs.Map{}} {
		for _, name := range []string{"cell.swc", "gallery:nothing"} {
			if _, err := files.ReadFile(name); !errors.Is(err, fs.ErrNotExist) || diag.From(err)[0].Code == "error" {
				t.Errorf("%T, %s: got %v", files, name, err)
			}
		}
	}
}

func FuzzMorphology(f *testing.F) {
	for _, source := range samples {
		f.Add([]byte(source))
		f.Add(zipped(f, "cell", source))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		c, err := one(data, format.Options{})
		if err == nil && len(c.Lines) != c.Morphology.NumSegments() || err != nil && diag.From(err)[0].File == "" {
			t.Errorf("got %+v, %v", c, err)
		}
	})
}
