package main

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// Where a release keeps its parts. An archive and an installed copy have the same layout.
const (
	releaseSite   = "share/cablescope/site"
	releaseSingle = "share/cablescope/cablescope.html"
)

func cliName() string {
	if runtime.GOOS == "windows" {
		return "cablescope.exe"
	}
	return "cablescope"
}

func buildCLI() error {
	return goBuild("./cmd/cablescope", filepath.Join(binDir, cliName()), nil, "CGO_ENABLED=0")
}

func writeSingle() error {
	s, err := buildSite()
	if err != nil {
		return err
	}
	page, err := s.single()
	if err != nil {
		return err
	}
	return update(filepath.Join(distDir, "cablescope.html"), page, 0o644)
}

// release builds the site, and the files that stand beside it.
func release() (site, others tree, err error) {
	s, err := buildSite()
	if err != nil {
		return nil, nil, err
	}
	others = tree{}
	if others[releaseSingle], err = s.single(); err != nil {
		return nil, nil, err
	}
	if err := buildCLI(); err != nil {
		return nil, nil, err
	}
	others["bin/"+cliName()], err = os.ReadFile(filepath.Join(binDir, cliName()))
	return s.files, others, err
}

func modeOf(name string) fs.FileMode {
	if strings.HasPrefix(name, "bin/") {
		return 0o755
	}
	return 0o644
}

func install(prefix string) error {
	site, others, err := release()
	if err != nil {
		return err
	}
	for _, name := range others.names() {
		if err := update(filepath.Join(prefix, name), others[name], modeOf(name)); err != nil {
			return err
		}
		fmt.Println(filepath.Join(prefix, name))
	}
	fmt.Println(filepath.Join(prefix, releaseSite))
	return site.mirror(filepath.Join(prefix, releaseSite))
}

func dist() error {
	site, files, err := release()
	if err != nil {
		return err
	}
	for name, data := range site {
		files[releaseSite+"/"+name] = data
	}
	if files["INSTALL.md"], err = os.ReadFile("docs/install.md"); err != nil {
		return err
	}
	top := "cablescope-" + runtime.GOOS + "-" + runtime.GOARCH
	packed, err := archive(top, files)
	if err != nil {
		return err
	}
	for name, data := range (tree{top + ".tar.gz": packed, "cablescope.html": files[releaseSingle]}) {
		if err := update(filepath.Join(distDir, name), data, 0o644); err != nil {
			return err
		}
		fmt.Println(filepath.Join(distDir, name))
	}
	return nil
}

// archive packs files into a gzipped tar, in the folder top. They carry the time of
// the build, because web servers tell browsers of a new release by a file's time.
func archive(top string, files tree) ([]byte, error) {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	now := time.Now().Truncate(time.Second)
	for _, name := range files.names() {
		header := tar.Header{Name: top + "/" + name, Mode: int64(modeOf(name)), Size: int64(len(files[name])), ModTime: now}
		if err := w.WriteHeader(&header); err != nil {
			return nil, err
		}
		if _, err := w.Write(files[name]); err != nil {
			return nil, err
		}
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return gzipped(out.Bytes()), nil
}
