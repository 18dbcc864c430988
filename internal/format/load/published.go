package load

import (
	"slices"
	"strings"

	"cablescope/internal/base/loosejson"
	"cablescope/internal/format"
)

// The JSON files by which other projects publish a model.
var (
	Allen = &format.Format{Name: "Allen model", What: "a model of the Allen Cell Types Database", Extensions: []string{"json"}, Recognise: func(h format.Head) bool {
		return hasKeys(h, "genome", "passive") || hasKeys(h, "biophys", "model_file")
	}}
	BluePyOpt = &format.Format{Name: "BluePyOpt manifest", What: "the manifest of a BluePyOpt cell", Extensions: []string{"json"}, Recognise: func(h format.Head) bool {
		return hasKeys(h, "label_dict", "decor", "morphology")
	}}
)

// hasKeys reports whether a file is a JSON object that has all the keys, at any depth.
func hasKeys(h format.Head, keys ...string) bool {
	return loosejson.StartsObject(h.Body) && !slices.ContainsFunc(keys, func(key string) bool { return !strings.Contains(h.Text, `"`+key+`"`) })
}
