package main

import (
	"encoding/base64"
	"fmt"
	"maps"
	"os"
	"strings"

	"github.com/evanw/esbuild/pkg/api"

	"cablescope/internal/manual"
)

// A site is the files to publish, and the paths of the assets among them.
type site struct {
	files            tree
	wasm, app, style string
	constants        map[string]string // for the scripts
}

func buildSite() (*site, error) {
	s := &site{files: tree{}}
	for _, step := range []func() error{s.addProgram, s.addScripts, s.addWorkbench, s.addFigures, s.addManual} {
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

func (s *site) addProgram() error {
	data, err := program()
	s.wasm = s.files.addAsset("cablescope", ".wasm", data)
	return err
}

func (s *site) addScripts() error {
	worker, err := bundleScript("worker.js", api.FormatIIFE, nil)
	if err != nil {
		return err
	}
	s.constants = map[string]string{"WASM_PATH": s.wasm, "WORKER_SOURCE": string(worker)}
	app, err := bundleScript("app.js", api.FormatIIFE, s.constants)
	s.app = s.files.addAsset("app", ".js", app)
	return err
}

// addFigures adds what other sites use: embed.html, and cablescope.js with its types.
func (s *site) addFigures() error {
	script, err := bundleScript("frame.js", api.FormatIIFE, s.constants)
	if err != nil {
		return err
	}
	style, err := bundleStyle("workbench")
	if err != nil {
		return err
	}
	scriptPath, stylePath := s.files.addAsset("figure", ".js", script), s.files.addAsset("figure", ".css", style)
	if s.files["embed.html"], err = fill("web/embed.html", headMark, links(stylePath, scriptPath)); err != nil {
		return err
	}
	s.constants["FRAME_PATH"], s.constants["EMBED_STYLE_PATH"] = scriptPath, stylePath
	if s.files["cablescope.js"], err = bundleScript("cablescope.js", api.FormatESModule, s.constants); err != nil {
		return err
	}
	s.files["cablescope.d.ts"], err = os.ReadFile("web/types.d.ts")
	return err
}

func (s *site) addManual() error {
	pages, err := manual.Build("docs")
	maps.Copy(s.files, pages)
	return err
}

const headMark = "<!--cablescope:head-->"

func links(style, script string) string {
	return fmt.Sprintf("<link rel=\"stylesheet\" href=%q>\n<script defer src=%q></script>", style, script)
}

func (s *site) addWorkbench() error {
	style, err := bundleStyle("embed")
	if err != nil {
		return err
	}
	s.style = s.files.addAsset("workbench", ".css", style)
	s.files["index.html"], err = workbenchPage(links(s.style, s.app), "")
	return err
}

// single returns the workbench as one page that needs no other file.
func (s *site) single() ([]byte, error) {
	return workbenchPage(
		"<style>"+string(s.files[s.style])+"</style>",
		`<script id="cablescope-wasm" type="application/gzip">`+base64.StdEncoding.EncodeToString(gzipped(s.files[s.wasm]))+"</script>\n"+
			"<script>"+string(s.files[s.app])+"</script>\n")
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

// sizeBudget is the most that the site may take, gzipped, in bytes.
const sizeBudget = 2_000_000

func reportSize() error {
	s, err := buildSite()
	if err != nil {
		return err
	}
	total := 0
	for _, name := range s.files.names() {
		size := len(gzipped(s.files[name]))
		total += size
		fmt.Printf("%9d  %s\n", size, name)
	}
	fmt.Printf("%9d  bytes gzipped, of a budget of %d\n", total, sizeBudget)
	if total > sizeBudget {
		return fmt.Errorf("the site is %d bytes over its budget", total-sizeBudget)
	}
	return nil
}
