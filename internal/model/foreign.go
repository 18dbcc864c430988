package model

import (
	"encoding/json"
	"errors"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/loosejson"
	"cablescope/internal/base/text"
	"cablescope/internal/base/vfs"
)

// ReadJSON decodes another program's JSON file, as leniently as [Parse] does a document.
// Keys that into lacks are passed over.
func ReadJSON(files vfs.Files, name string, into any) error {
	data, err := files.ReadFile(name)
	if err != nil {
		return err
	}
	source, err := text.Decode(name, data)
	if err != nil {
		return err
	}
	source, _ = loosejson.Tidy(source)
	p := parser{source: source, at: diag.Pos{File: name, Line: 1, Column: 1}}
	if err := p.syntaxFault(); err != nil {
		return err
	}
	err = json.Unmarshal([]byte(source), into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		p.moveTo(min(int(wrong.Offset), len(source)))
		kind, _, _ := strings.Cut(wrong.Value, " ")
		return diag.Errorf("file-format", p.at, "%q cannot be this %s", strings.ToLower(wrong.Field), kind)
	}
	return diag.At(diag.Pos{File: name}, err)
}
