package format

import (
	"path"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/program"
	"cablescope/internal/base/vfs"
)

// A Format is one kind of file: a row of the table in package load.
type Format struct {
	ID   string // as reports give it, such as "swc"
	Name string // as people call it, such as "SWC"
	// What is for a kind that holds no morphology, or none that is read here. It
	// completes "this is …", and may be followed by Advice on what to do instead.
	What, Advice string
	// Extensions identify a file that no row recognises. The first is the one to write.
	Extensions []string
	Binary     bool // it cannot be kept as text in a model document

	// Recognise reports whether a file is of this kind, given that no earlier row claims it.
	Recognise func(Head) bool
	// Holds tells a file with a cell from one without, for a format that has both. nil is always.
	Holds func(data []byte) bool
	// Read fills in the cell's morphology, and whatever else the file says.
	Read func(*Cell, File) error
	// Write returns a cell's file, with warnings of what the format could not hold.
	Write func(*Cell, WriteOptions) ([]byte, diag.List, error)

	// OnDemand marks a reader that is too large for every page to download. Its package
	// sets Read in a file with the build constraint "!js || full".
	OnDemand bool
}

// CodeNeedsFull is the code of the error that asks the page to load the full
// program, and to try again there.
const CodeNeedsFull = program.CodeNeedsFull

// NeedsFull returns the error for a file whose reader is not in this program.
func NeedsFull(name string, f *Format) error {
	return diag.At(diag.Pos{File: name}, program.Lacks("the reader of "+f.Name+" files"))
}

// HasMorphology reports whether a file of this format may hold a cell's shape itself.
func (f *Format) HasMorphology() bool { return f.Read != nil || f.OnDemand }

// A Head is what a file is recognised by.
type Head struct {
	Data []byte // the whole file, with any gzip undone
	Text string // its start, or "" if it is not text
	Body string // Text from its first line that is neither blank nor a ";" comment
}

// A File is what a reader is given.
type File struct {
	Data    []byte    // with any gzip undone
	Others  vfs.Files // for what it includes
	Options Options
}

// WriteOptions adjust the writers. The zero value gives what other programs read most readily.
type WriteOptions struct {
	KeepTags   bool // SWC: keep even the tags that Arbor or MorphIO refuses
	WholeCell  bool // ACC: write the labels too, as a cable-cell; a cell with a decor always is one
	OldVersion bool // ACC: write version 0.1-dev
}

// Stem returns a file's name without its folder and extensions.
func Stem(name string) string {
	name = strings.TrimSuffix(path.Base(strings.TrimPrefix(name, "gallery:")), ".gz")
	name = strings.TrimSuffix(name, path.Ext(name))
	if name = strings.TrimSuffix(strings.TrimSuffix(name, ".cell"), ".model"); name == "" || name == "-" || name == "/" {
		return "cell"
	}
	return name
}
