package swc

import (
	"slices"

	"cablescope/core/morph"
)

// auto applies NEURON's rules to a repaired tree, and extends them to what
// they do not cover: several roots, any tag, and a soma traced as an outline.
func (b *builder) auto() {
	owner, somata := b.somata()
	cable := slices.ContainsFunc(b.samples, func(s Record) bool { return s.Tag == somaTag }) || slices.Max(b.children) > 0
	joint, trees := int32(none), 0 // where further trees attach
	unstarted := map[int32]bool{}  // their roots, until each has a segment
	for i, s := range b.samples {
		p, before := b.parent[i], b.count
		switch {
		case p == none && b.children[i] == 0 && s.Tag != somaTag && cable:
			b.warn("swc-isolated-sample", s, "has neither parent nor children, so it is not cable; left it out")
		case p == none:
			b.at[i] = joint
			if centre, round := b.roundSoma(i, somata[int32(i)]); round {
				b.at[i] = b.sphere(joint, centre, s)
				somata[int32(i)] = nil
			}
			if trees++; trees == 1 {
				joint = b.at[i]
			} else {
				unstarted[int32(i)] = true
				b.warn("swc-several-roots", s, "is the root of a detached tree; kept the tree, joined electrically to the root of the cell")
			}
		case owner[i] != none && somata[owner[i]] == nil:
			b.at[i] = b.at[p] // part of an outline
		case owner[i] == none && owner[p] != none:
			b.startNeurite(i)
		default:
			b.join(i)
		}
		for _, root := range [...]int32{int32(i), p} {
			if len(unstarted) > 0 && unstarted[root] && b.count > before {
				b.detached = append(b.detached, before)
				delete(unstarted, root)
			}
		}
	}
	b.noteTags(owner)
}

// roundSoma decides whether the root stands for a sphere, and gives the sphere.
func (b *builder) roundSoma(root int, soma []int32) (morph.Point, bool) {
	s := b.samples[root]
	if len(soma) == 0 && b.children[root] == 0 {
		b.warn("swc-lone-sample", s, "stands alone; took it as a sphere")
		return s.Point, true
	}
	if len(soma) < 4 {
		return s.Point, len(soma) == 1
	}
	centre, ok := b.outline(soma)
	if ok {
		b.warn("swc-soma-outline", s, "starts an outline of the soma, of %d samples; took it as a sphere of radius %.4g µm", len(soma), centre.Radius)
	}
	return centre, ok
}

// noteTags reports, once each, the uses of tags that the mode Neuron refuses.
func (b *builder) noteTags(owner []int32) {
	seen := map[int]bool{}
	changes, first := 0, 0
	for i, s := range b.samples {
		if (s.Tag < 0 || s.Tag > apicTag) && !seen[s.Tag] {
			seen[s.Tag] = true
			b.log.Notef("swc-tag", int(s.Line), "sample %d has the tag %d, which has no standard meaning; kept it, as the region (tag %[2]d)", s.ID, s.Tag)
		}
		if p := b.parent[i]; p != none && owner[p] == none && s.Tag != b.samples[p].Tag {
			if changes++; changes == 1 {
				first = i
			}
		}
	}
	if s := b.samples[first]; changes > 0 {
		b.log.Notef("swc-tag-change", int(s.Line), "sample %d changes the tag from %d to %d inside a neurite (%d such in all); kept each as an ordinary segment",
			s.ID, b.samples[b.parent[first]].Tag, s.Tag, changes)
	}
}
