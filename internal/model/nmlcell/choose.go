package nmlcell

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"cablescope/core/diag"
	"cablescope/internal/base/vfs"
	"cablescope/internal/base/xmldoc"
	"cablescope/internal/format/nml"
)

// A Choice is one of the cells in a file that can be simulated.
type Choice struct {
	ID    string // for [Options.Cell]
	Label string // for people
}

// maxChoices bounds the cells that are listed for one population. Any other can still be named.
const maxChoices = 100

// Choices lists the cells that a file offers. It is empty if the file cannot be read.
func Choices(files vfs.Files, name string) []Choice {
	p, err := openProject(files, name)
	if err != nil {
		return nil
	}
	return p.choices()
}

func isSimulation(e *xmldoc.Element) bool { return e.Name == "Simulation" }

func isNetwork(e *xmldoc.Element) bool {
	return e.Name == "network" || e.Name == "networkWithTemperature"
}

func hasBiophysics(e *xmldoc.Element) bool {
	return nml.IsCell(e) && (e.Child(biophysicsNames...) != nil || biophysicsID(e) != "")
}

// findNetwork finds the simulation and the network, if the file that was opened leads to them.
func (p *project) findNetwork() (err error) {
	root := p.Library.Files[0].Root
	if target := root.Child("Target"); target != nil {
		if p.simulation, err = p.Library.Find(target, "simulation", target.Attr("component"), isSimulation); err != nil {
			return err
		}
	} else {
		p.simulation = root.Child("Simulation")
	}
	if p.simulation != nil {
		p.network, err = p.Library.Find(p.simulation, "network", p.simulation.Attr("target"), func(e *xmldoc.Element) bool { return !isSimulation(e) && !nml.IsCell(e) })
	} else if i := slices.IndexFunc(p.Library.Top, isNetwork); i >= 0 && (p.Library.Top[i].File == root.File || !slices.ContainsFunc(root.Children, nml.IsCell)) {
		p.network = p.Library.Top[i]
	}
	if e := p.network; e != nil && (!isNetwork(e) || !slices.Contains([]string{"", "network", "networkWithTemperature"}, e.Attr("type"))) {
		return e.Errorf("nml-unsupported", "%v is not a plain network, and only that can be simulated", e)
	}
	return err
}

// A population is a number of copies of one component.
type population struct {
	element   *xmldoc.Element
	component *xmldoc.Element // nil if it is not defined
	missing   error           // why it is not
	size      int
	ids       []int // of the instances, if they are listed
}

func (g *population) has(id int) bool {
	return slices.Contains(g.ids, id) || g.ids == nil && id >= 0 && id < g.size
}

func (g *population) id(i int) int {
	if g.ids != nil {
		return g.ids[i]
	}
	return i
}

func (g *population) isCable() bool { return g.component != nil && nml.IsCell(g.component) }

// isSource reports whether the population only emits spikes.
func (g *population) isSource() bool {
	return g.component != nil && (strings.HasPrefix(g.component.Name, "spike") || g.component.Name == "SpikeSourcePoisson")
}

func (p *project) readPopulations() error {
	if p.network == nil {
		return nil
	}
	for _, e := range p.network.Children {
		if e.Name != "population" && e.Name != "populationList" {
			continue
		}
		g := &population{element: e}
		g.component, g.missing = p.Library.Find(e, "cell", e.Attr("component"), func(e *xmldoc.Element) bool {
			return !nml.IsMorphology(e) && !isNetwork(e) && !isSimulation(e) && !slices.Contains(biophysicsNames, e.Name)
		})
		for i, instance := range e.All("instance") {
			id, err := strconv.Atoi(instance.ID())
			if err != nil {
				id = i
			}
			g.ids = append(g.ids, id)
		}
		if g.size = len(g.ids); g.ids == nil {
			size, err := e.Number("size")
			if err != nil {
				return err
			}
			g.size = int(max(0, min(size, 1e9)))
		}
		p.populations = append(p.populations, g)
	}
	return nil
}

// A target is the cell to simulate.
type target struct {
	cell       *xmldoc.Element
	population *population // nil for a cell by itself
	index      int
	picked     bool // out of several in a network
}

// cells lists the cells of the file that was opened or, if it has none, of its includes.
func (p *project) cells() []*xmldoc.Element {
	all := slices.DeleteFunc(slices.Clone(p.Library.Top), func(e *xmldoc.Element) bool { return !nml.IsCell(e) })
	if own := slices.DeleteFunc(slices.Clone(all), func(e *xmldoc.Element) bool { return e.File != p.Library.Files[0] }); len(own) > 0 {
		return own
	}
	return all
}

func (p *project) choices() []Choice {
	var all []Choice
	for _, g := range p.populations {
		for i := 0; g.isCable() && i < min(g.size, maxChoices); i++ {
			id := fmt.Sprintf("%s[%d]", g.element.ID(), g.id(i))
			all = append(all, Choice{id, id + ": " + g.component.ID()})
		}
	}
	if p.network == nil {
		for _, e := range p.cells() {
			all = append(all, Choice{e.ID(), e.ID()})
		}
	}
	return all
}

func (p *project) listChoices() string {
	const shown = 8
	var ids []string
	for _, c := range p.choices() {
		ids = append(ids, c.ID)
	}
	if len(ids) > shown {
		ids = append(ids[:shown], "…")
	}
	return strings.Join(ids, ", ")
}

func (p *project) choose(id string) (target, error) {
	var neurons []*population
	count := 0
	for _, g := range p.populations {
		if !g.isSource() && g.size > 0 {
			neurons, count = append(neurons, g), count+g.size
		}
	}
	switch {
	case id != "":
		return p.named(id, neurons, count > 1)
	case count > 1 && slices.ContainsFunc(neurons, (*population).isCable):
		return target{}, p.network.Errorf("nml-choose", "%v holds %d cells, and a model is one cell; choose one of %s", p.network, count, p.listChoices())
	case count > 0:
		return neurons[0].target(neurons[0].id(0), false)
	case p.network != nil:
		return target{}, p.network.Errorf("nml-no-cell", "%v holds no cell", p.network)
	}
	cells, at := p.cells(), diag.Pos{File: p.Library.Files[0].Name}
	switch {
	case len(cells) == 1:
		return target{cell: cells[0]}, nil
	case !slices.ContainsFunc(cells, hasBiophysics):
		return target{}, p.Library.Blame(diag.Errorf("nml-no-biophysics", at, "the file holds no <cell> with biophysics, so there is nothing to simulate"))
	}
	return target{}, diag.Errorf("nml-choose", at, "the file holds %d cells, and a model is one cell; choose one of %s", len(cells), p.listChoices())
}

func (p *project) named(id string, neurons []*population, several bool) (target, error) {
	name, index, indexed := splitPath(id)
	for _, g := range neurons {
		switch {
		case indexed && g.element.ID() == name && g.has(index):
			return g.target(index, several)
		case g.element.ID() == id || g.element.Attr("component") == id:
			return g.target(g.id(0), several)
		}
	}
	for _, e := range p.Library.Top {
		if nml.IsCell(e) && e.ID() == id {
			return target{cell: e}, nil
		}
	}
	return target{}, p.Library.Blame(diag.Errorf("nml-id", diag.Pos{File: p.Library.Files[0].Name}, "there is no cell %.80q; the file has: %s", id, p.listChoices()))
}

func (g *population) target(index int, picked bool) (target, error) {
	switch {
	case g.missing != nil:
		return target{}, g.missing
	case !g.isCable():
		return target{}, g.component.Errorf("nml-unsupported", "%v is not supported: only <cell> and <cell2CaPools> have a morphology to simulate", g.component)
	}
	return target{g.component, g, index, picked}, nil
}

// pathSteps splits "../pop/3/cell" or "pop[3]/v" into its names and numbers.
func pathSteps(path string) []string {
	return slices.DeleteFunc(strings.FieldsFunc(path, func(r rune) bool { return r == '/' || r == '[' || r == ']' }),
		func(step string) bool { return step == ".." || step == "." })
}

// splitPath returns the population and the cell that a path starts with.
func splitPath(path string) (population string, index int, ok bool) {
	steps := pathSteps(path)
	if len(steps) < 2 {
		return "", 0, false
	}
	index, err := strconv.Atoi(steps[1])
	return steps[0], index, err == nil
}
