package ops

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/analysis/inspect"
	"cablescope/internal/base/loosejson"
	"cablescope/internal/base/vfs"
	"cablescope/internal/draw"
	"cablescope/internal/draw/modelfig"
	"cablescope/internal/format"
	"cablescope/internal/model"
	"cablescope/internal/model/open"
	"cablescope/internal/worker/service"
)

// The operations of the JavaScript API take and give text, as web/cablescope.js sends it.

// readCall reads a call's first argument and its options, and refuses an option that O lacks.
func readCall[O any](request string) (file string, options O, err error) {
	call := struct {
		File    *string
		Options *O
	}{&file, &options}
	decoder := json.NewDecoder(strings.NewReader(request))
	decoder.DisallowUnknownFields()
	err = decoder.Decode(&call)
	mistyped, isMistyped := errors.AsType[*json.UnmarshalTypeError](err)
	switch {
	case isMistyped && strings.HasPrefix(mistyped.Field, "Options."):
		name := mistyped.Field[strings.LastIndex(mistyped.Field, ".")+1:]
		err = diag.Errorf("usage", diag.Pos{}, "the option %q cannot be this %s", strings.ToLower(name), mistyped.Value)
	case isMistyped || err == nil && file == "":
		err = diag.Errorf("usage", diag.Pos{}, "the first argument must name a file")
	case err != nil:
		err = diag.Errorf("usage", diag.Pos{}, "%s", strings.Replace(err.Error(), "json: unknown field", "there is no option", 1))
	}
	return file, options, err
}

type inspectOptions struct {
	format.Options
	inspect.Query
}

var _ = service.Define("js-inspect", func(ctx context.Context, s *service.Session, request string) (string, error) {
	file, o, err := readCall[inspectOptions](request)
	if err != nil {
		return "", err
	}
	files, name := withModel(s, file)
	cell, _, err := open.Cell(ctx, service.State[model.Session](s), files, name, o.Options)
	if err != nil {
		return "", err
	}
	report, err := inspect.Describe(cell, o.Query)
	if err != nil {
		return "", err
	}
	text, err := json.Marshal(report)
	return string(text), err
})

type figureOptions struct {
	format.Options
	draw.Request
}

var _ = service.Define("js-figure", func(ctx context.Context, s *service.Session, request string) (string, error) {
	file, o, err := readCall[figureOptions](request)
	if err != nil {
		return "", err
	}
	files, name := withModel(s, file)
	svg, _, err := modelfig.File(ctx, files, name, o.Request, o.Options)
	return svg, err
})

type runOptions struct {
	open.Options
	Exact bool
}

// withModel returns the files and the name to open, for a call whose first
// argument is either a name or a model document's text.
func withModel(files vfs.Files, argument string) (vfs.Files, string) {
	if loosejson.StartsObject(argument) {
		return givenModel{files, argument}, modelName
	}
	return files, argument
}

// givenModel is files with one more, which holds a document's text.
type givenModel struct {
	vfs.Files
	text string
}

const modelName = "(model)"

func (f givenModel) ReadFile(name string) ([]byte, error) {
	if name == modelName {
		return []byte(f.text), nil
	}
	return f.Files.ReadFile(name)
}

var _ = service.DefineStream("js-run", func(ctx context.Context, s *service.Session, request string, report func(string)) (string, error) {
	name, o, err := readCall[runOptions](request)
	if err != nil {
		return "", err
	}
	files, name := withModel(s, name)
	models := service.State[model.Session](s)
	doc, notes, err := open.Model(ctx, models, files, name, o.Options)
	if err != nil {
		return "", err
	}
	result, err := models.Run(ctx, doc, files, model.Options{Exact: o.Exact, Progress: func(r *cable.Result) {
		report(fmt.Sprintf(`{"time":%g,"duration":%g,"fraction":%g}`, r.Reached, doc.Duration, fraction(r.Reached, doc.Duration)))
	}})
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = model.WriteJSON(&out, result, notes)
	return out.String(), err
})

func fraction(part, whole float64) float64 {
	if part >= whole {
		return 1
	}
	return part / whole
}
