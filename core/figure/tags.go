package figure

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

var tagNames = map[int]string{1: "soma", 2: "axon", 3: "dendrite", 4: "apical"}

// A TagColor is one line of the legend of the segments view.
type TagColor struct {
	Tag   int
	Name  string // such as "axon" or "tag 7"
	Color string // as "#rrggbb", where the cell is too dense for outlines
}

// TagColors lists the tags that are shown, in order.
func (s *Scene) TagColors() (list []TagColor) {
	tints := s.tints()
	for _, tag := range s.tags() {
		if name, named := tagNames[tag]; s.o.shows(tag) && named {
			list = append(list, TagColor{tag, name, tints[tag].solid})
		} else if s.o.shows(tag) {
			list = append(list, TagColor{tag, fmt.Sprintf("tag %d", tag), tints[tag].solid})
		}
	}
	return list
}

func (o *Options) shows(tag int) bool { return len(o.Tags) == 0 || slices.Contains(o.Tags, tag) }

func (l *layout) findTags() []int {
	seen := map[int]bool{}
	for i := range l.parts {
		if i == 0 || l.parts[i].tag != l.parts[i-1].tag {
			seen[l.parts[i].tag] = true
		}
	}
	return slices.Sorted(maps.Keys(seen))
}

// tints gives each of the cell's tags a colour of its own. One that the palette lacks takes
// a colour whose tag the cell does not use, and after those, hues a golden angle apart.
func (s *Scene) tints() map[int]tint {
	palette, tags := s.o.Theme.palette().tags, s.tags()
	var spare []tint
	for tag := namedTags; tag < len(palette); tag++ {
		if _, used := slices.BinarySearch(tags, tag); !used {
			spare = append(spare, palette[tag])
		}
	}
	tints := make(map[int]tint, len(tags))
	for i, tag := range tags {
		switch chosen, ok := s.o.Colors[tag]; {
		case ok:
			tints[tag] = tint{chosen, chosen}
		case tag >= 0 && tag < len(palette):
			tints[tag] = palette[tag]
		case len(spare) > 0:
			tints[tag], spare = spare[0], spare[1:]
		default:
			tints[tag] = hue(i % mostHues)
		}
	}
	return tints
}

// mostHues bounds the colours, and so the paths, of a cell that has a tag for every branch.
const mostHues = 64

func hue(i int) tint {
	const goldenAngle = 2.399963 // radians
	channel := func(third float64) int {
		return int(110 + 25*float64(i%3) + 85*math.Cos(goldenAngle*float64(i)+third*2*math.Pi/3))
	}
	colour := fmt.Sprintf("#%02x%02x%02x", channel(0), channel(1), channel(2))
	return tint{colour, colour}
}

// isColour reports whether text is "#rrggbb".
func isColour(text string) bool {
	return len(text) == 7 && text[0] == '#' && strings.Trim(text[1:], "0123456789abcdef") == ""
}
