package workbench

import "cablescope/internal/workbench/form"

type experimentState struct{}

func (b *Bench) experimentSections() []form.Section {
	_ = b.experiments
	return nil
}
