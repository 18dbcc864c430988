package e2e

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// pythonProgram returns a program of the environment that .ci/checks/packages.sh makes.
func pythonProgram(t *testing.T, name string) string {
	t.Helper()
	if os.Getenv("CABLESCOPE_PYTHON") == "" {
		t.Skip("needs the Python package, which .ci/checks/packages.sh installs")
	}
	return filepath.Join(os.Getenv("CABLESCOPE_PYTHON"), name)
}

func TestPythonExamplesOfTheManual(t *testing.T) {
	python := pythonProgram(t, "python")
	for _, page := range manualPages(t) {
		for _, e := range page.Examples {
			if page.Name == "python" && e.Language == "python" && !e.NoRun {
				runExample(t, "docs/python.md", t.TempDir(), python, "-c", e.Text)
			}
		}
	}
}

// startJupyterLab serves a folder on loopback, with settings of its own, and returns its address and token.
func startJupyterLab(t *testing.T, dir string) (address, query string) {
	server := exec.Command(pythonProgram(t, "jupyter-lab"), "--no-browser", "--allow-root", "--ip=127.0.0.1", "--expose-app-in-browser",
		"--LabApp.news_url=", "--LabApp.extension_manager=readonly", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
	server.Dir, server.Env = dir, append(os.Environ(), "HOME="+t.TempDir())
	log, err := server.StderrPipe()
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		server.Process.Signal(os.Interrupt) // which, with no terminal, ends its kernels too
		server.Wait()
	})
	lines, link := bufio.NewScanner(log), regexp.MustCompile(`(http://127\.0\.0\.1:\d+/lab)(\?token=\w+)`)
	for lines.Scan() {
		if match := link.FindStringSubmatch(lines.Text()); match != nil {
			go func() {
				for lines.Scan() {
				}
			}()
			return match[1], match[2]
		}
	}
	t.Fatal("JupyterLab did not start")
	return "", ""
}

func TestPythonShowsLiveFiguresInJupyterLab(t *testing.T) {
	dir := t.TempDir()
	var cells []any
	for _, code := range []string{
		"import cablescope\n" + `cablescope.show("cell.swc", region="(tag 3)", height=120)`,
		`cablescope.show("gallery:ball-and-stick.json", sliders="stimulus.amplitude", autorun=True, height=120)`,
	} {
		cells = append(cells, map[string]any{"cell_type": "code", "source": code, "metadata": struct{}{}, "outputs": []any{}, "execution_count": nil})
	}
	kernel := map[string]string{"name": "python3", "display_name": "Python 3"}
	notebook, _ := json.Marshal(map[string]any{"nbformat": 4, "nbformat_minor": 4, "cells": cells, "metadata": map[string]any{"kernelspec": kernel}})
	saveExample(t, filepath.Join(dir, "figures.ipynb"), string(notebook))
	saveExample(t, filepath.Join(dir, "cell.swc"), forkSWC)
	address, token := startJupyterLab(t, dir)

	p := browsertest.NewPage(t)
	p.AllowError("") // JupyterLab logs its own; a figure's would be heard below
	p.BeforeLoad(`window.heard = [];
		for (const name of ["ready", "result", "error"]) addEventListener("cablescope-" + name, (e) => heard.push([name, e.detail]));`)
	p.Resize(1200, 1200)
	p.Go(address + "/tree/figures.ipynb" + token)
	p.Wait(`window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status === "idle"`)
	p.Run(`await jupyterapp.commands.execute("notebook:run-all-cells")`)
	p.Wait(`heard.some(([name, detail]) => name === "ready" && detail.segments === 5)`)
	p.Wait(`heard.some(([name, detail]) => name === "result" && detail.spikes.length > 0)`)
	p.Screenshot("jupyterlab")
	p.Wait(`!heard.some(([name]) => name === "error")`)
	p.Wait(`performance.getEntriesByType("resource").every((e) => new URL(e.name).origin === location.origin && !e.name.includes(".wasm"))`)
}
