package asc

import (
	"math"
	"strconv"
	"strings"

	"cablescope/core/morph"
	"cablescope/internal/base/diaglog"
)

// A block is a list at the top of the file that holds points: a tree or a contour.
type block struct {
	line   int
	name   string // of a contour
	named  bool
	text   bool // it is a caption, not anatomy
	tag    int  // from its (CellBody), (Axon), (Dendrite) or (Apical)
	points []Point
}

var tags = map[string]int{"cellbody": somaTag, "axon": 2, "dendrite": 3, "apical": 4}

type parser struct {
	scanner
	log     *diaglog.Log
	blocks  []block
	count   int // of points
	notes   []string
	skipped map[string]*tally
}

// A tally counts the things of one kind that are not cable.
type tally struct{ line, n int }

func (p *parser) leaveOut(what string, line int) {
	if p.skipped[what] == nil {
		p.skipped[what] = &tally{line: line}
	}
	p.skipped[what].n++
}

func (p *parser) file() {
	for p.next() != "" {
		switch line := p.line; {
		case p.token == ")":
			p.failf("asc-syntax", line, "this ) closes nothing")
		case p.token == "|":
			p.failf("asc-syntax", line, "this | is outside any tree; a ) before it may be one too many")
		case p.token == "<":
			p.spine()
		case p.token != "(":
			p.log.Warnf("asc-stray-text", line, "skipped %s, which is outside any block", diaglog.Brief(p.token))
		case isNumber(p.next()):
			p.failf("asc-syntax", line, "this point is outside any tree or contour; a ) before it may be one too many")
		case isWord(p.token):
			p.property(nil, line)
		default:
			p.block(line)
		}
	}
}

// block reads a tree or a contour, from the token after its "(". In a tree a
// list of lists is a fork, whose branches are separated by "|".
func (p *parser) block(line int) {
	b := block{line: line}
	if p.token != "" && p.token[0] == '"' {
		b.name, b.named = strings.Trim(p.token, `"`), true
		p.next()
	}
	var forks []int32         // the point at which each open fork starts
	last := int32(morph.None) // the parent of the next point
	starts := true            // the next point is the first of a branch
	for {
		switch token, at := p.token, p.line; {
		case token == "":
			p.unclosed(line)
			return
		case token == ")" && len(forks) == 0:
			p.blocks = append(p.blocks, b)
			return
		case token == ")":
			last, forks, starts = forks[len(forks)-1], forks[:len(forks)-1], true
		case token == "|" && len(forks) == 0:
			p.failf("asc-syntax", at, "this | is outside any fork; a ( before it may be missing")
		case token == "|":
			last, starts = forks[len(forks)-1], true
		case token == "<":
			p.spine()
		case token[0] == '"':
			b.text = true
		case isNumber(token):
			p.failf("asc-syntax", at, "the number %s is outside any point; a ( before it may be missing", diaglog.Brief(token))
		case token != "(": // the end of a branch: Normal, Incomplete, High and so on
		case isNumber(p.next()):
			b.points = append(b.points, Point{Point: p.point(b.points, last), Parent: last, Line: int32(at), Starts: starts})
			last, starts = int32(len(b.points)-1), false
		case isWord(p.token) && !isEnding(p.token) || strings.HasPrefix(p.token, `"`):
			p.property(&b, at)
		default:
			if forks, starts = append(forks, last), true; len(forks) >= MaxDepth {
				p.tooDeep()
			}
			continue
		}
		p.next()
	}
}

// property reads a list that starts with a word: a setting, or a set of markers.
func (p *parser) property(b *block, line int) {
	word, start := strings.ToLower(p.token), p.offset
	p.skip(line)
	body := p.source[start:max(start, p.offset-1)]
	switch tag := tags[word]; {
	case p.err != nil:
	case b != nil && tag != 0 && b.tag == 0:
		b.tag = tag
	case b != nil && word == "font":
		b.text = true
	case word == "description":
		if body, _, _ = strings.Cut(body, ";"); strings.TrimSpace(body) != "" {
			p.notes = append(p.notes, strings.Clone(strings.Trim(body, "\" \t\n")))
		}
	case word == "nan" || word == "na":
		p.failf("asc-point", line, "this point has no x coordinate")
	case word != "color" && strings.Contains(body, "(Name"):
		p.leaveOut("marker set", line)
	}
}

func (p *parser) spine() {
	line := p.line
	for depth := 0; p.next() != ">" || depth != 0; {
		if p.token == "(" {
			depth++
		} else if p.token == ")" {
			depth--
		}
		if p.token == "" {
			p.unclosed(line)
			return
		} else if depth < 0 {
			p.failf("asc-syntax", line, "this spine has no > to close it")
			return
		}
	}
	p.leaveOut("spine", line)
}

// point reads (x y z diameter), from its first number. What follows the
// diameter, such as the section's name, is ignored.
func (p *parser) point(before []Point, parent int32) morph.Point {
	line := p.line
	var v [4]float64
	n := 0
	for ; n < 4 && isNumber(p.token); p.next() {
		words := []string{p.token}
		if strings.Contains(p.token, ",") {
			words = p.withoutCommas(line)
		}
		for _, word := range words[:min(len(words), 4-n)] {
			x, err := strconv.ParseFloat(word, 64)
			if err != nil || !(math.Abs(x) < 1e15) {
				p.failf("asc-point", line, "%s is not a usable number", diaglog.Brief(word))
			}
			v[n], n = x, n+1
		}
	}
	switch {
	case p.token == "":
	case p.token == "(":
		p.failf("asc-point", line, "this point has no ) to close it")
	case n < 3 || n == 3 && p.token != ")" && p.token[0] != 'S':
		p.failf("asc-point", line, "a point is (x y z diameter), but this one has %s before %s", diaglog.Count(n, "number"), diaglog.Brief(p.token))
	case n == 3 || v[3] < 0:
		if v[3] = 0; parent != morph.None {
			v[3] = 2 * before[parent].Radius
		}
		p.log.Warnf("asc-diameter", line, "this point has no usable diameter; took it as %g", v[3])
	}
	if p.count++; p.count > MaxPoints {
		p.failf("file-too-large", line, "the file holds more than the limit of %d points", MaxPoints)
	}
	p.skip(line)
	return morph.Point{X: v[0], Y: v[1], Z: v[2], Radius: v[3] / 2}
}

// withoutCommas reads the token as one number with a decimal comma, or as several.
func (p *parser) withoutCommas(line int) []string {
	if strings.Count(p.token, ",") > 1 || strings.Contains(p.token, ".") {
		return strings.Split(p.token, ",")
	}
	if !p.log.Has("asc-decimal-commas") {
		p.log.Warnf("asc-decimal-commas", line, "read the commas in numbers as decimal points")
	}
	return []string{strings.Replace(p.token, ",", ".", 1)}
}

func isNumber(token string) bool {
	digits := strings.TrimLeft(token, "+-.")
	return digits != "" && digits[0] >= '0' && digits[0] <= '9'
}

func isWord(token string) bool { return token != "" && !endsWord[token[0]] && !isNumber(token) }

// isEnding recognises the word that says how a branch ends. It can start a
// fork whose first branch has no points.
func isEnding(word string) bool {
	return word == "Normal" || word == "Incomplete" || word == "High" || word == "Low" || word == "Midpoint" || word == "Origin"
}
