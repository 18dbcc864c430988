package main

import (
	"encoding/base64"
	"fmt"
	"html"
	"maps"
	"os"
	"strings"

	"github.com/evanw/esbuild/pkg/api"

	"cablescope/internal/site/manual"
)

// A site is the files to publish, and the paths of the assets among them.
type site struct {
	files      tree
	programs   map[string]string // by name
	app, style string
	embedding  []string          // all that a page with a figure of a morphology downloads
	constants  map[string]string // for the scripts
}

func buildSite() (*site, error) {
	s := &site{files: tree{}, programs: map[string]string{}}
	for _, step := range []func() error{s.addPrograms, s.addNotices, s.addScripts, s.addWorkbench, s.addFigures, s.addManual} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

func writeSite() error {
	s, err := buildSite()
	if err != nil {
		return err
	}
	return s.files.mirror(siteDir)
}

func (s *site) addPrograms() error {
	for _, p := range programs {
		data, err := p.compile()
		if err != nil {
			return err
		}
		s.programs[p.name] = s.files.addAsset(p.name, ".wasm", data)
	}
	return nil
}

func (s *site) addNotices() (err error) {
	s.files[noticesName], err = notices([]string{"-tags=full", "./wasm"}, wasmTarget...)
	return err
}

func (s *site) addScripts() error {
	worker, err := bundleScript("worker.js", api.FormatIIFE, nil, nil)
	if err != nil {
		return err
	}
	s.constants = map[string]string{"FULL_PATH": s.programs["full"], "WORKER_SOURCE": string(worker)}
	app, err := bundleScript("app.js", api.FormatIIFE, s.constants, expressions("%s", s.programs))
	s.app = s.files.addAsset("app", ".js", app)
	return err
}

// expressions puts each text, quoted, into a form of JavaScript.
func expressions(form string, texts map[string]string) map[string]string {
	out := map[string]string{}
	for name, text := range texts {
		out[name] = fmt.Sprintf(form, quote(text))
	}
	return out
}

// addFigures adds what other sites use: embed.html, cablescope.js with its types, and the script for notebooks.
func (s *site) addFigures() error {
	script, err := bundleScript("frame.js", api.FormatIIFE, s.constants, expressions("%s", s.programs))
	if err != nil {
		return err
	}
	style, err := bundleStyle("workbench")
	if err != nil {
		return err
	}
	scriptPath, stylePath := s.files.addAsset("figure", ".js", script), s.files.addAsset("figure", ".css", style)
	if s.files["embed.html"], err = fill("web/embed.html", headMark, links(stylePath, scriptPath, "defer")); err != nil {
		return err
	}
	s.embedding = []string{"cablescope.js", scriptPath, stylePath, s.programs["figure"]}
	paths := map[string]string{"frame": scriptPath, "style": stylePath}
	maps.Copy(paths, s.programs)
	// Bundlers find a module's assets by this very form.
	if s.files["cablescope.js"], err = bundleScript("cablescope.js", api.FormatESModule, s.constants, expressions("new URL(%s, import.meta.url).href", paths)); err != nil {
		return err
	}
	const blob = `URL.createObjectURL(new Blob([%s], {type: %q}))`
	inside := expressions("%s", s.programs)
	inside["frame"], inside["style"] = fmt.Sprintf(blob, quote(string(script)), "text/javascript"), fmt.Sprintf(blob, quote(string(style)), "text/css")
	inline, err := bundleScript("inline.js", api.FormatIIFE, s.constants, inside)
	if err != nil {
		return err
	}
	s.files.addAsset("inline", ".js", inline)
	s.files["cablescope.d.ts"], err = os.ReadFile("web/types.d.ts")
	return err
}

func (s *site) addManual() error {
	pages, err := manual.Build("docs")
	if err != nil {
		return err
	}
	maps.Copy(s.files, pages)
	s.files[manual.SearchScript], err = bundleScript("search.js", api.FormatIIFE, nil, nil)
	return err
}

const headMark = "<!--cablescope:head-->"

// links loads a style and a script. Where the script is async it need not wait for the rest of the page.
func links(style, script, timing string) string {
	return fmt.Sprintf("<link rel=\"stylesheet\" href=%q>\n<script %s src=%q></script>", style, timing, script)
}

func (s *site) addWorkbench() error {
	style, err := bundleStyle("embed")
	if err != nil {
		return err
	}
	s.style = s.files.addAsset("workbench", ".css", style)
	// The program starts to arrive while the script that wants it does. A preload link would
	// do that too, but Chromium then keeps no compiled code for the next visit.
	early := fmt.Sprintf(`<script id="early">cablescopeFetching = {workbench: fetch(%s).catch(() => {})}</script>`, quote(s.programs["workbench"]))
	s.files["index.html"], err = workbenchPage(early+"\n"+links(s.style, s.app, "async"), "")
	return err
}

// single returns the workbench as one page that needs no other file.
func (s *site) single() ([]byte, error) {
	return workbenchPage(
		"<style>"+string(s.files[s.style])+"</style>",
		`<script id="cablescope-wasm" type="application/gzip">`+base64.StdEncoding.EncodeToString(gzipped(s.files[s.programs["full"]]))+"</script>\n"+
			"<script>"+string(s.files[s.app])+"</script>\n"+
			`<template id="notices"><pre>`+html.EscapeString(string(s.files[noticesName]))+"</pre></template>\n")
}

// workbenchPage fills in web/index.html. The tail goes at the end of the body.
func workbenchPage(head, tail string) ([]byte, error) {
	svg, err := poster()
	if err != nil {
		return nil, err
	}
	return fill("web/index.html", headMark, head, "<!--cablescope:poster-->", svg, "</body>", tail+"</body>")
}

// fill reads a page and replaces each mark, which must occur once, by the text that follows it.
func fill(name string, marksAndTexts ...string) ([]byte, error) {
	page, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(marksAndTexts); i += 2 {
		if strings.Count(string(page), marksAndTexts[i]) != 1 {
			return nil, fmt.Errorf("%s must hold %s once", name, marksAndTexts[i])
		}
	}
	return []byte(strings.NewReplacer(marksAndTexts...).Replace(string(page))), nil
}

// figureLimit is the most that a figure of a morphology may download, gzipped, in bytes.
const figureLimit = 1_700_000

func reportSize() error {
	s, err := buildSite()
	if err != nil {
		return err
	}
	for _, p := range programs {
		fmt.Printf("%9d  the program %q\n", len(gzipped(s.files[s.programs[p.name]])), p.name)
	}
	total := 0
	for _, name := range s.embedding {
		total += len(gzipped(s.files[name]))
	}
	fmt.Printf("%9d  all that a figure of a morphology downloads; the limit is %d\n", total, figureLimit)
	if total > figureLimit {
		return fmt.Errorf("a figure downloads %d bytes too many; see \"The download\" in docs/architecture.md", total-figureLimit)
	}
	return nil
}
