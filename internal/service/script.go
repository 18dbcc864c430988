package service

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"cablescope/core/cable"
	"cablescope/core/diag"
	"cablescope/internal/inspect"
	"cablescope/internal/load"
	"cablescope/internal/model"
	"cablescope/internal/open"
	"cablescope/internal/picture"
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
	load.Options
	inspect.Query
}

var _ = Define("js-inspect", func(_ context.Context, s *Session, request string) (string, error) {
	file, o, err := readCall[inspectOptions](request)
	if err != nil {
		return "", err
	}
	cell, err := load.Morphology(s, file, o.Options)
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
	load.Options
	picture.Request
}

var _ = Define("js-figure", func(_ context.Context, s *Session, request string) (string, error) {
	file, o, err := readCall[figureOptions](request)
	if err != nil {
		return "", err
	}
	cell, err := load.Morphology(s, file, o.Options)
	if err != nil {
		return "", err
	}
	svg, _, err := picture.Draw(cell, o.Request)
	return svg, err
})

type runOptions struct {
	open.Options
	Exact bool
}

// withModel is files with one more, which holds a document that was given as text.
type withModel struct {
	load.Files
	text string
}

const modelName = "(model)"

func (f withModel) ReadFile(name string) ([]byte, error) {
	if name == modelName {
		return []byte(f.text), nil
	}
	return f.Files.ReadFile(name)
}

var _ = DefineStream("js-run", func(ctx context.Context, s *Session, request string, report func(string)) (string, error) {
	name, o, err := readCall[runOptions](request)
	if err != nil {
		return "", err
	}
	files, models := withModel{s, name}, State[model.Session](s)
	if strings.HasPrefix(strings.TrimLeft(name, "\ufeff \t\r\n"), "{") {
		name = modelName
	}
	doc, notes, err := open.Loaded(models, files, name, o.Options)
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
