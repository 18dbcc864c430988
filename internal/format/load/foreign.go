package load

import (
	"bytes"
	"slices"
	"strings"

	"cablescope/internal/format"
	"cablescope/internal/format/swcfile"
)

const convertIt = "convert it to SWC with NeuroMorpho.Org's xyz2swc or with NLMorphologyConverter"

// The formats of morphology that are only named, each with the way to one that is read.
var (
	amira   = &format.Format{Name: "Amira", What: "an Amira file", Advice: convertIt, Extensions: []string{"am"}, Recognise: isAmira}
	genesis = &format.Format{Name: "GENESIS", What: "a GENESIS cell file (.p)", Advice: convertIt + ", or to NeuroML with neuroConstruct", Recognise: isGenesis}

	neurolucidaBinary = &format.Format{
		Name: "Neurolucida DAT", What: "a binary Neurolucida file (.dat or .nrx)", Advice: "save it from Neurolucida as ASC or XML, or " + convertIt,
		Binary: true, Extensions: []string{"nrx"}, Recognise: isNeurolucidaBinary,
	}
	treesMatlab = &format.Format{
		Name: "TREES", What: "a file of the TREES toolbox (.mtr)", Advice: "load it in MATLAB with load_tree, and save it as SWC with swc_tree",
		Binary: true, Extensions: []string{"mtr"},
	}
	treesText = &format.Format{
		Name: "TREES", What: "a NEURON transfer file of the TREES toolbox (.neu)", Advice: treesMatlab.Advice,
		Extensions: []string{"neu"}, Recognise: starting("// section lines", "# section lines"),
	}
	vaa3dMarkers = &format.Format{
		Name: "Vaa3D markers", What: "a Vaa3D marker file, of points that no cable joins", Advice: "trace between them in Vaa3D, and save the neuron as SWC",
		Extensions: []string{"marker", "apo"}, Recognise: starting("##x,y,z,radius,shape", "#x,y,z,radius,shape", "##n,orderinfo,name,comment"),
	}
)

// starting recognises a text by its first words, in any case and with any spaces.
func starting(prefixes ...string) func(format.Head) bool {
	return func(h format.Head) bool {
		start := strings.ToLower(strings.ReplaceAll(h.Body[:min(len(h.Body), 100)], " ", ""))
		for _, prefix := range prefixes {
			if strings.HasPrefix(start, strings.ReplaceAll(prefix, " ", "")) {
				return true
			}
		}
		return false
	}
}

// isAmira looks at the bytes, since the text header may be followed by binary data.
// An SWC file's header may well say what it was converted from.
func isAmira(h format.Head) bool {
	start := h.Data[:min(len(h.Data), 64)]
	return (bytes.Contains(start, []byte("# AmiraMesh")) || bytes.Contains(start, []byte("# Avizo"))) && !swcfile.Format.Recognise(h) || mentioning("AmiraMesh")(h)
}

func isGenesis(h format.Head) bool {
	return slices.ContainsFunc([]string{"*relative", "*absolute", "*cartesian", "*set_compt_param"}, func(option string) bool {
		return strings.Contains(h.Text, option) && (strings.HasPrefix(h.Text, option) || strings.Contains(h.Text, "\n"+option))
	})
}

func isNeurolucidaBinary(h format.Head) bool {
	start := h.Data[:min(len(h.Data), 40)]
	return h.Text == "" && (bytes.Contains(start, []byte("V3 DAT file")) || bytes.Contains(start, []byte("MicroBrightField dat file")))
}
