package embed

import (
	"slices"
	"time"

	"cablescope/core/figure"
)

// A Film is the voltage of the whole cell through a run.
type Film struct {
	Field  *figure.Field
	Times  []float64   // ms
	Frames [][]float64 // the values of the field at each time
	Peak   int         // the frame with the highest voltage
}

const frameTime = 33 * time.Millisecond

// Play plays the voltage as colour on the cell, or pauses it. The first time, it runs the model to record that.
func (f *Figure) Play() {
	f.change(func() {
		s := &f.state
		if s.Playing = !s.Playing; !s.Playing {
			return
		}
		f.filming = true
		if s.Film == nil {
			f.run()
			return
		}
		if s.Frame == len(s.Film.Times)-1 {
			s.Frame = 0
		}
		f.roll()
	})
}

// Seek pauses the film at a time, in ms.
func (f *Figure) Seek(at float64) {
	f.change(func() {
		if s := &f.state; s.Film != nil {
			frame, _ := slices.BinarySearch(s.Film.Times, at)
			s.Frame, s.Playing = min(frame, len(s.Film.Times)-1), false
		}
	})
}

// showFilm puts a run's film on the cell, or with nil takes it off.
func (f *Figure) showFilm(film *Film) {
	s := &f.state
	switch {
	case film == nil:
		s.Playing = false
	case s.Film != nil:
		s.Frame = min(s.Frame, len(film.Times)-1)
	case s.Playing:
		s.Frame = 0
	default:
		s.Frame = film.Peak
	}
	if film != s.Film {
		s.Film = film
		f.draw(func(*figure.Options) {})
	}
	f.roll()
}

// roll arranges for the next frame, if the film is playing.
func (f *Figure) roll() {
	if f.rolling || !f.state.Playing {
		return
	}
	f.rolling = true
	time.AfterFunc(frameTime, func() {
		f.change(func() {
			s := &f.state
			if f.rolling = false; s.Playing && s.Film != nil {
				s.Frame = min(s.Frame+1, len(s.Film.Times)-1)
				s.Playing = s.Frame < len(s.Film.Times)-1
				f.roll()
			}
		})
	})
}
