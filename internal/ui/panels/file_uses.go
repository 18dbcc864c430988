package panels

import (
	"fmt"
	"slices"

	"cablescope/internal/model/open"
	"cablescope/internal/ui/form"
)

// useSections says what was done with each file, if several were given.
func (b *filePanel) useSections() []form.Section {
	uses := b.Work.Project.Origin.Uses
	if len(uses) < 2 {
		return nil
	}
	used := len(uses)
	if i := slices.IndexFunc(uses, func(u open.Use) bool { return !u.Used }); i >= 0 {
		used = i
	}
	return []form.Section{{ID: "files", Title: "Files", Badge: fmt.Sprintf("%d of %d used", used, len(uses)), Folded: true, Body: func() []form.Block {
		return []form.Block{form.Table{
			ID: "file-uses", Caption: "What was done with each file", Len: len(uses), Unsaved: true,
			Columns: []form.Column{{Title: "File"}, {Title: "What was done"}},
			Row:     func(i int) form.Row { return form.Row{Cells: form.Texts(uses[i].File, uses[i].What)} },
		}}
	}}}
}
