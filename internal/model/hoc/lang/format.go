package lang

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// Format does what C's printf does, with the format at one argument and its values after it.
func (c *Call) Format(at int) string {
	var out strings.Builder
	for format := c.Str(at); ; {
		before, rest, found := strings.Cut(format, "%")
		if out.WriteString(before); !found {
			return out.String()
		}
		flags := rest[:len(rest)-len(strings.TrimLeft(rest, "-+ #0123456789."))]
		rest = strings.TrimLeft(rest[len(flags):], "lh")
		if rest == "" {
			return out.String()
		}
		verb := rest[0]
		if format = rest[1:]; verb == '%' {
			out.WriteByte('%')
			continue
		}
		for size := range strings.FieldsFuncSeq(flags, func(r rune) bool { return !isDigit(byte(r)) }) {
			if len(strings.TrimLeft(size, "0")) > 3 {
				c.Failf("the width in %%%s%c is too large", flags, verb)
			}
		}
		at++
		switch verb {
		case 's':
			if c.IsObj(at) {
				fmt.Fprintf(&out, "%"+flags+"s", c.Obj(at).String())
			} else {
				fmt.Fprintf(&out, "%"+flags+"s", c.Str(at))
			}
		case 'd', 'i', 'u':
			fmt.Fprintf(&out, "%"+flags+"d", int64(c.Num(at)+c.Epsilon*c.Num(at)))
		case 'o', 'x', 'X', 'c':
			fmt.Fprintf(&out, "%"+flags+string(verb), int64(c.Num(at)))
		case 'e', 'E', 'f', 'g', 'G':
			if !strings.Contains(flags, ".") {
				flags += ".6"
			}
			fmt.Fprintf(&out, "%"+flags+string(verb), c.Num(at))
		default:
			at-- // C leaves this undefined, and scripts print a bare % in their messages
			out.WriteString("%" + flags + string(verb))
		}
		if c.Spend(4); out.Len() > maxString {
			c.Failf("a string is longer than the limit of %d bytes", maxString)
		}
	}
}

const whiteSpace = " \t\r\n"

// scan does what C's sscanf does, into the arguments from one on. It returns how many it set.
func (c *Call) scan(input, format string, at int) (count int) {
	if strings.Trim(input, whiteSpace) == "" {
		return -1
	}
	for format != "" {
		first := format[:1]
		if format = format[1:]; strings.Contains(whiteSpace, first) {
			input = strings.TrimLeft(input, whiteSpace)
			continue
		} else if first != "%" || strings.HasPrefix(format, "%") {
			var ok bool
			if input, ok = strings.CutPrefix(input, first); !ok {
				break
			} else if first == "%" {
				format = format[1:]
			}
			continue
		}
		var skip bool
		format, skip = strings.CutPrefix(format, "*")
		spec := strings.TrimLeft(format, "0123456789")
		width, _ := strconv.Atoi(format[:len(format)-len(spec)])
		value, ok := scanField(&input, strings.TrimLeft(spec, "lhL"), width, &format)
		if !ok {
			break
		} else if skip {
			continue
		}
		if s, isText := value.Ref.(*string); isText {
			c.SetStr(at+count, *s)
		} else {
			c.Pointer(at + count).Set(value.Num)
		}
		count++
	}
	return count
}

// scanField reads one conversion from the input, and sets rest to the format after it.
func scanField(input *string, spec string, width int, rest *string) (v Value, ok bool) {
	if spec == "" {
		return v, false
	}
	verb := spec[0]
	if *rest = spec[1:]; verb != 'c' && verb != '[' {
		*input = strings.TrimLeft(*input, whiteSpace)
	}
	field, n := *input, 0
	if width > 0 {
		field = field[:min(width, len(field))]
	}
	span := func(belongs func(byte) bool) {
		for n < len(field) && belongs(field[n]) {
			n++
		}
		v = Str(field[:n])
	}
	switch verb {
	case 'c':
		if field != "" {
			v, n = Num(int(field[0])), max(1, min(width, len(field)))
		}
	case 's':
		span(func(b byte) bool { return strings.IndexByte(whiteSpace, b) < 0 })
	case '[':
		set, negated := strings.CutPrefix(spec[1:], "^")
		end := strings.IndexByte(set[min(1, len(set)):], ']') + 1
		if end == 0 {
			return v, false
		}
		set, *rest = set[:end], set[end+1:]
		span(func(b byte) bool { return inSet(set, b) != negated })
	case 'd', 'i', 'u':
		if end := strings.IndexAny(field, ".eE"); end >= 0 {
			field = field[:end]
		}
		fallthrough
	default:
		v.Num, n = leadingNumber(field)
	}
	*input = (*input)[n:]
	return v, n > 0
}

func inSet(set string, b byte) bool {
	for i := 0; i < len(set); i++ {
		if i+2 < len(set) && set[i+1] == '-' {
			if set[i] <= b && b <= set[i+2] {
				return true
			}
			i += 2
		} else if set[i] == b {
			return true
		}
	}
	return false
}

type matcher func(name string) bool

// maxSpan bounds the n2 − n1 of {n1-n2} in a pattern.
const maxSpan = 10_000

// pattern compiles hoc's regular expression for the names of sections. In it
// [ and ] are themselves, <a-z> is a set of characters, and {8-15} is a range of integers.
func (in *Interpreter) pattern(text string, whole bool) matcher {
	key := strconv.FormatBool(whole) + text
	if m := in.patterns[key]; m != nil {
		return m
	}
	var re strings.Builder
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\' && i+1 < len(text):
			i++
			re.WriteString(regexp.QuoteMeta(text[i : i+1]))
		case c == '<' && strings.Contains(text[i:], ">"):
			set, _, _ := strings.Cut(text[i+1:], ">")
			re.WriteString("[" + strings.NewReplacer("[", `\[`, "]", `\]`).Replace(set) + "]")
			i += len(set) + 1
		case c == '{':
			var low, high int
			if _, err := fmt.Sscanf(text[i:], "{%d-%d}", &low, &high); err != nil || low < 0 || high < low || high-low > maxSpan {
				in.Failf("in the pattern %q, write a range of at most %d integers as {8-15}", text, maxSpan)
			}
			in.Allocate(high-low+1, 200)
			re.WriteString("(?:" + strconv.Itoa(low))
			for n := range high - low {
				re.WriteString("|" + strconv.Itoa(low+n+1))
			}
			re.WriteString(")")
			i += strings.IndexByte(text[i:], '}')
		case c == '*' && i == 0:
			re.WriteString(".*")
		case strings.IndexByte(".*^$+?|()", c) >= 0:
			re.WriteByte(c)
		default:
			re.WriteString(regexp.QuoteMeta(text[i : i+1]))
		}
	}
	source := re.String()
	if whole {
		source = "^(?:" + source + ")$"
	}
	in.Allocate(len(source)+20, 100)
	compiled, err := regexp.Compile(source)
	if err != nil {
		in.Failf("%q is not a valid pattern", text)
	}
	in.patterns[key] = func(name string) bool {
		in.Spend(2 + len(source)/16)
		return compiled.MatchString(name)
	}
	return in.patterns[key]
}
