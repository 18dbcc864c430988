package load

import (
	"path"
	"slices"
	"strings"

	"cablescope/internal/base/text"
	"cablescope/internal/format"
	"cablescope/internal/format/accfile"
	"cablescope/internal/format/ascfile"
	"cablescope/internal/format/h5"
	"cablescope/internal/format/mbfxml"
	"cablescope/internal/format/morphml"
	"cablescope/internal/format/nml"
	"cablescope/internal/format/recording"
	"cablescope/internal/format/snt"
	"cablescope/internal/format/swcfile"
)

// Formats is every kind of file that is known. The first row that recognises
// a file has it, so a narrow kind stands before the broad one that contains it.
var Formats = []*format.Format{
	Zip,
	h5.Format,
	neurolucidaBinary,
	mbfxml.Format,
	snt.Format,
	morphml.Format,
	NeuroML,
	NeuronCell,
	Model,
	Allen,
	BluePyOpt,
	Hoc,
	JSON,
	accfile.Format,
	ACCLabels,
	ACCDecor,
	ascfile.Format,
	NMODL,
	gitLFS,
	amira,
	genesis,
	treesMatlab,
	treesText,
	vaa3dMarkers,
	recording.Format,
	swcfile.Format,
}

// The rows that have a package of their own, and that other wings ask for.
var (
	NeuroML   = nml.Format
	ACCLabels = accfile.Labels
	ACCDecor  = accfile.Decor
)

// Unknown is the kind of a file that no row claims.
var Unknown = new(format.Format)

// Sniff recognises a file by its content, and failing that by its extension.
func Sniff(name string, data []byte) *format.Format {
	kind, _ := sniff(name, data)
	return kind
}

// sniff also returns the reason why a file of no known kind is not text.
func sniff(name string, data []byte) (*format.Format, error) {
	data, err := text.Unpack(name, data)
	if err != nil {
		return Unknown, err
	}
	const enough = 1 << 18
	start, notText := text.Decode(name, data[:min(len(data), enough)])
	head := format.Head{Data: data, Text: start, Body: skipComments(start)}
	for _, f := range Formats {
		if f.Recognise != nil && f.Recognise(head) {
			return f, nil
		}
	}
	extension := strings.TrimPrefix(path.Ext(strings.TrimSuffix(strings.ToLower(name), ".gz")), ".")
	for _, f := range Formats {
		if slices.Contains(f.Extensions, extension) && (notText == nil) != f.Binary {
			return f, nil
		}
	}
	return Unknown, notText
}

// skipComments passes the blank lines and the ";" comments that start a text.
func skipComments(s string) string {
	for s = strings.TrimSpace(s); strings.HasPrefix(s, ";"); s = strings.TrimSpace(s) {
		_, s, _ = strings.Cut(s, "\n")
	}
	return s
}

// Name returns what people call the format with an ID, or else the ID.
func Name(id string) string {
	if i := slices.IndexFunc(Formats, func(f *format.Format) bool { return f.ID == id }); i >= 0 && id != "" {
		return Formats[i].Name
	}
	return id
}

// Readable lists the formats of morphology, for a message.
func Readable() string {
	var names []string
	for _, f := range Formats {
		if f.HasMorphology() {
			names = append(names, f.Name)
		}
	}
	slices.Sort(names)
	return strings.Join(names[:len(names)-1], ", ") + " or " + names[len(names)-1]
}
