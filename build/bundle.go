package main

import (
	"encoding/json"
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

// bundleScript joins a script in web/ with all that it imports. The constants are those
// that web/globals.d.ts declares, and assets has an expression for each asset's address.
func bundleScript(entry string, format api.Format, constants, assets map[string]string) ([]byte, error) {
	define := map[string]string{}
	for name, value := range constants {
		define[name] = quote(value)
	}
	result := api.Build(api.BuildOptions{
		EntryPoints: []string{filepath.Join("web", entry)},
		Bundle:      true, Format: format, Target: api.ES2022, Define: define,
		MinifyWhitespace: true, MinifyIdentifiers: true, MinifySyntax: true,
		Plugins: []api.Plugin{{Name: "go", Setup: resolveWasmExec}, assetModule(assets)},
	})
	if err := failure(result.Errors); err != nil {
		return nil, err
	}
	return result.OutputFiles[0].Contents, nil
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always marshals
	return string(quoted)
}

// assetModule supplies the module "site:assets".
func assetModule(assets map[string]string) api.Plugin {
	source := "export default {"
	for _, name := range slices.Sorted(maps.Keys(assets)) {
		source += name + ": " + assets[name] + ","
	}
	source += "};"
	return api.Plugin{Name: "assets", Setup: func(build api.PluginBuild) {
		build.OnResolve(api.OnResolveOptions{Filter: "^site:assets$"}, func(api.OnResolveArgs) (api.OnResolveResult, error) {
			return api.OnResolveResult{Path: "assets", Namespace: "site"}, nil
		})
		build.OnLoad(api.OnLoadOptions{Filter: ".", Namespace: "site"}, func(api.OnLoadArgs) (api.OnLoadResult, error) {
			return api.OnLoadResult{Contents: &source}, nil
		})
	}}
}

// resolveWasmExec finds the script that must match the toolchain which compiles the program.
func resolveWasmExec(build api.PluginBuild) {
	build.OnResolve(api.OnResolveOptions{Filter: "^go:wasm_exec$"}, func(api.OnResolveArgs) (api.OnResolveResult, error) {
		root, err := exec.Command("go", "env", "GOROOT").Output()
		return api.OnResolveResult{Path: filepath.Join(strings.TrimSpace(string(root)), "lib", "wasm", "wasm_exec.js")}, err
	})
}

// bundleStyle joins the files of web/css in the order of their names, leaving out
// those that begin with except.
func bundleStyle(except string) ([]byte, error) {
	names, err := filepath.Glob("web/css/*.css")
	if err != nil {
		return nil, err
	}
	var style []byte
	for _, name := range names {
		if strings.HasPrefix(filepath.Base(name), except) {
			continue
		}
		text, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		result := api.Transform(string(text), api.TransformOptions{Sourcefile: name, Loader: api.LoaderCSS, MinifyWhitespace: true})
		if err := failure(append(result.Errors, result.Warnings...)); err != nil {
			return nil, err
		}
		style = append(style, result.Code...)
	}
	return style, nil
}

func failure(messages []api.Message) error {
	if len(messages) == 0 {
		return nil
	}
	return errors.New(strings.Join(api.FormatMessages(messages, api.FormatMessagesOptions{}), ""))
}
