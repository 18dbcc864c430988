package ops

import (
	"cmp"
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/format/load"
	"cablescope/internal/format/recording"
)

// A RecordingFile is a recording that was among the opened files.
type RecordingFile struct {
	Name      string
	Recording *recording.Recording
	Guess     recording.Units
	Notes     diag.List
}

// maxRecordings is how many are taken from one drop.
const maxRecordings = 24

// onlyTables reports whether every file is a recording, or of no known kind.
func (o *opener) onlyTables() bool {
	return !slices.ContainsFunc(o.pile.Names(), func(name string) bool {
		return o.pile.Kind(name) != recording.Format && o.pile.Kind(name) != load.Unknown
	})
}

// takeRecordings reads the recordings among the files. If there is nothing else, any text
// is tried, for a recording with no column of times cannot be told by its content.
func (o *opener) takeRecordings(alone bool) (err error) {
	for _, name := range o.pile.Names() {
		known := o.pile.Kind(name) == recording.Format
		if !alone && (!known || o.pile.Used(name)) {
			continue
		}
		if len(o.Recordings) == maxRecordings {
			last := &o.Recordings[maxRecordings-1]
			last.Notes = append(last.Notes, diag.Warningf("recording-count", diag.Pos{}, "only the first %d recordings were taken", maxRecordings))
			break
		}
		data, fault := o.pile.ReadFile(name)
		f := RecordingFile{Name: name}
		if fault == nil {
			f.Recording, f.Notes, fault = recording.Read(name, data)
		}
		if fault == nil {
			f.Guess = f.Recording.Guess()
			o.Recordings = append(o.Recordings, f)
		} else if known || diag.From(fault)[0].Line > 0 {
			err = cmp.Or(err, fault)
		}
	}
	if err == nil || o.Recordings == nil {
		return err
	}
	o.Recordings[0].Notes = append(o.Recordings[0].Notes, diag.From(err)...)
	return nil
}
