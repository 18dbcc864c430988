package main

import (
	"archive/tar"
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"time"
)

// version is that of the Python and npm packages.
const version = "1.1.0"

// Where a release keeps its parts. An archive and an installed copy have the same layout.
const (
	releaseSite    = "share/cablescope/site"
	releaseSingle  = "share/cablescope/cablescope.html"
	releaseNotices = "share/cablescope/" + noticesName // of the command line; the site has its own
)

// A platform is a target of the command line.
type platform struct {
	os, arch string
	wheelTag string
}

var platforms = []platform{
	{"linux", "amd64", "manylinux_2_17_x86_64.musllinux_1_1_x86_64"}, // the program needs no C library
	{"linux", "arm64", "manylinux_2_17_aarch64.musllinux_1_1_aarch64"},
	{"darwin", "amd64", "macosx_12_0_x86_64"},
	{"darwin", "arm64", "macosx_12_0_arm64"},
	{"windows", "amd64", "win_amd64"},
}

// host returns this machine's platform. A wheel for an unlisted one is fit only to be installed here.
func host() platform {
	for _, p := range platforms {
		if p.os == runtime.GOOS && p.arch == runtime.GOARCH {
			return p
		}
	}
	return platform{runtime.GOOS, runtime.GOARCH, "any"}
}

func (p platform) cliName() string {
	if p.os == "windows" {
		return "cablescope.exe"
	}
	return "cablescope"
}

func (p platform) environment() []string {
	return []string{"CGO_ENABLED=0", "GOOS=" + p.os, "GOARCH=" + p.arch}
}

func (p platform) cliPath() string {
	if p == host() {
		return filepath.Join(binDir, p.cliName())
	}
	return filepath.Join(cacheDir, p.os+"-"+p.arch, p.cliName())
}

func (p platform) buildCLI() error {
	return goBuild("./cmd/cablescope", p.cliPath(), nil, p.environment()...)
}

// release returns the command line and the site, as they are installed.
func (p platform) release(s *site) (files tree, err error) {
	if err := p.buildCLI(); err != nil {
		return nil, err
	}
	files = s.files.under(releaseSite)
	if files[releaseNotices], err = notices([]string{"./cmd/cablescope"}, p.environment()...); err != nil {
		return nil, err
	}
	files["bin/"+p.cliName()], err = os.ReadFile(p.cliPath())
	return files, err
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

func modeOf(name string) fs.FileMode {
	if path.Base(path.Dir(name)) == "bin" {
		return 0o755
	}
	return 0o644
}

func install(prefix string) error {
	s, err := buildSite()
	if err != nil {
		return err
	}
	files, err := host().release(s)
	if err != nil {
		return err
	}
	if files[releaseSingle], err = s.single(); err != nil {
		return err
	}
	maps.DeleteFunc(files, func(name string, _ []byte) bool { return strings.HasPrefix(name, releaseSite) })
	if err := files.publish(prefix); err != nil {
		return err
	}
	fmt.Println(filepath.Join(prefix, releaseSite))
	return s.files.mirror(filepath.Join(prefix, releaseSite))
}

func packages() error { return writePackages([]platform{host()}) }

func dist() error { return writePackages(append([]platform{host()}, platforms...)) }

func writePackages(targets []platform) error {
	s, err := buildSite()
	if err != nil {
		return err
	}
	out := tree{}
	if out["cablescope.html"], err = s.single(); err != nil {
		return err
	}
	if out["cablescope-"+version+".tgz"], err = npmPackage(s); err != nil {
		return err
	}
	for i, p := range targets {
		if i > 0 && p == host() {
			continue
		}
		files, err := p.release(s)
		if err != nil {
			return err
		}
		name := p.wheelName()
		if p != host() { // so that "pip install build/dist/*.whl" names one wheel
			name = "other-wheels/" + name
		}
		if out[name], err = p.wheel(files); err != nil {
			return err
		}
		files[releaseSingle] = out["cablescope.html"]
		if err := files.read(map[string]string{"INSTALL.md": "docs/install.md", "LICENSE": "LICENSE"}); err != nil {
			return err
		}
		top := "cablescope-" + p.os + "-" + p.arch
		if out[top+".tar.gz"], err = archive(top, files); err != nil {
			return err
		}
	}
	return out.publish(distDir)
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
