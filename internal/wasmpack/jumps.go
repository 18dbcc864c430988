package wasmpack

import (
	"encoding/binary"
	"slices"
)

// straighten makes a function's forward jumps direct. Go lays a function out as
//
//	loop
//	  block … block  local.get 0  br_table
//	  end  (part 0)  end  (part 1)  …  end  (last part)
//	end
//
// and jumps by setting local 0 and going round the loop, where the table picks the
// part. A later part's block is still open, so one branch does the same. That is
// faster, and spares the browser from optimising code that only seems to loop.
func straighten(code []instruction) []instruction {
	table := slices.IndexFunc(code, func(in instruction) bool { return in[0] == opBrTable })
	loop := slices.IndexFunc(code, func(in instruction) bool { return in[0] != opBlock })
	if table < 0 || code[loop][0] != opLoop || table < loop+3 || !code[table-1].is(getPlace) ||
		slices.ContainsFunc(code[loop+1:table-1], func(in instruction) bool { return in[0] != opBlock }) {
		return code
	}
	var parts []int // by place
	for r := code[table].operands(); r.more(); {
		parts = append(parts, r.unsigned())
	}
	parts = parts[1:] // which was their number

	// Counted from inside the loop, part i starts where the depth first falls to blocks − 1 − i.
	blocks := table - loop - 2
	depth, least := blocks, blocks
	out := slices.Clone(code[:table+1])
	for _, in := range code[table+1:] {
		depth += in.nesting()
		least = min(least, depth)
		n := len(out)
		switch {
		case in[0] == opBr && in.operands().unsigned() == depth && out[n-1].is(setPlace) && out[n-2][0] == opI32Const:
			if place, ok := small(out[n-2][1:]); ok && int(place) < len(parts) && blocks-parts[place] <= least {
				out, in = out[:n-2], branch(opBr, depth-(blocks-parts[place]))
			}
		case in[0] == opEnd && out[n-1][0] == opBr && out[n-2].is("\x04\x40") && out[n-1].operands().unsigned() > 0:
			out, in = out[:n-2], branch(opBrIf, out[n-1].operands().unsigned()-1) // an "if" that only branches
		}
		out = append(out, in)
	}
	return out
}

func branch(op byte, depth int) instruction { return binary.AppendUvarint([]byte{op}, uint64(depth)) }
