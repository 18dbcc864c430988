package main

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"maps"
	"path/filepath"
	"time"
)

// npmPackage packs the site as "npm pack" would.
func npmPackage(s *site) ([]byte, error) {
	files := maps.Clone(s.files)
	if err := files.read(map[string]string{"README.md": "docs/javascript.md", "LICENSE": "LICENSE"}); err != nil {
		return nil, err
	}
	var err error
	if files["package.json"], err = fill("web/npm.json", "VERSION", version); err != nil {
		return nil, err
	}
	return archive("package", files)
}

func (p platform) wheelName() string {
	return "cablescope-" + version + "-py3-none-" + p.wheelTag + ".whl"
}

func writeWheel(dir string) error {
	s, err := buildSite()
	if err != nil {
		return err
	}
	release, err := host().release(s)
	if err != nil {
		return err
	}
	wheel, err := host().wheel(release)
	if err != nil {
		return err
	}
	return tree{host().wheelName(): wheel}.publish(dir)
}

// wheel packs the Python packages, with a release inside the first.
func (p platform) wheel(release tree) ([]byte, error) {
	const info = "cablescope-" + version + ".dist-info/"
	files, sources := release.under("cablescope/release"), map[string]string{info + "licenses/LICENSE": "LICENSE"}
	names, _ := filepath.Glob("python/*/*") // the pattern is valid
	for _, name := range names {
		folder, base := filepath.Base(filepath.Dir(name)), filepath.Base(name)
		if (folder == "cablescope" || folder == "sphinx_cablescope") && (filepath.Ext(base) == ".py" || base == "py.typed") {
			sources[folder+"/"+base] = name
		}
	}
	err := files.read(sources)
	if err == nil {
		files[info+"METADATA"], err = fill("python/METADATA", "VERSION", version)
	}
	if err != nil {
		return nil, err
	}
	files[info+"entry_points.txt"] = []byte("[console_scripts]\ncablescope = cablescope.__main__:main\n")
	files[info+"WHEEL"] = []byte("Wheel-Version: 1.0\nGenerator: cablescope\nRoot-Is-Purelib: false\n")
	for tag := range bytes.SplitSeq([]byte(p.wheelTag), []byte(".")) {
		files[info+"WHEEL"] = fmt.Appendf(files[info+"WHEEL"], "Tag: py3-none-%s\n", tag)
	}
	var record []byte
	for _, name := range files.names() {
		sum := sha256.Sum256(files[name])
		record = fmt.Appendf(record, "%s,sha256=%s,%d\n", name, base64.RawURLEncoding.EncodeToString(sum[:]), len(files[name]))
	}
	files[info+"RECORD"] = append(record, info+"RECORD,,\n"...)
	return zipped(files)
}

func zipped(files tree) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, name := range files.names() {
		header := &zip.FileHeader{Name: name, Method: zip.Deflate, Modified: time.Now()}
		header.SetMode(modeOf(name))
		f, err := w.CreateHeader(header)
		if err == nil {
			_, err = f.Write(files[name])
		}
		if err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
