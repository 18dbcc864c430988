package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const noticesName = "NOTICES.txt"

var noticeFile = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice)`)

// notices gathers the licences of Go and of every module that a program links.
// The arguments and the environment are those that select the program for "go list".
func notices(args []string, env ...string) ([]byte, error) {
	const where = `{{if .Standard}}Go	{{.Root}}{{else}}{{.Module.Path}} {{.Module.Version}}	{{.Module.Dir}}{{end}}`
	list := exec.Command("go", append([]string{"list", "-buildvcs=false", "-deps", "-f", where}, args...)...)
	list.Env, list.Stderr = append(os.Environ(), env...), os.Stderr
	listed, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("listing the libraries of %s: %w", args, err)
	}
	out := bytes.NewBufferString("Cablescope, and the libraries that are compiled into it, come under these licences.\n")
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(string(listed)))) {
		name, dir, _ := strings.Cut(strings.TrimSpace(line), "\t")
		text, err := licence(dir)
		if err != nil {
			return nil, fmt.Errorf("the licence of %s: %w", name, err)
		}
		fmt.Fprintf(out, "\n======== %s ========\n\n%s", strings.TrimSpace(name), text)
	}
	return out.Bytes(), nil
}

// licence joins the notices at the top of a module.
func licence(dir string) (text []byte, err error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		if entry.IsDir() || !noticeFile.MatchString(entry.Name()) {
			continue
		}
		part, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		text = append(text, part...)
	}
	if text == nil {
		return nil, fmt.Errorf("%s has no LICENSE file", dir)
	}
	return text, nil
}
