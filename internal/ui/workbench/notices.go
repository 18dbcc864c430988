package workbench

import (
	"slices"

	"cablescope/core/diag"
	"cablescope/internal/base/diaglog"
	"cablescope/internal/base/numeral"
	"cablescope/internal/ui/form"
)

// Notices are the messages that stand over the figure.
type Notices struct{ list []notice }

// A notice is a message that stays until it is dismissed, or replaced by
// another on the same topic.
type notice struct {
	topic string
	form.Notice
}

// maxNoticeLines keeps a file with many faults from covering the cell.
const maxNoticeLines = 4

// Notify shows a message, in place of any other on its topic.
func (n *Notices) Notify(topic string, severity diag.Severity, lines []string, actions ...form.Button) {
	n.Dismiss(topic)
	if more := len(lines) - maxNoticeLines; more > 1 {
		lines = append(lines[:maxNoticeLines:maxNoticeLines], "… and "+numeral.Count(more, "more", "more")+".")
	}
	lines = clipped(lines)
	actions = append(actions, form.Button{ID: "dismiss-" + topic, Label: "Dismiss", Icon: "close", IconOnly: true, Do: func() { n.Dismiss(topic) }})
	n.list = append(n.list, notice{topic, form.Notice{Severity: severity, Lines: lines, Actions: actions}})
}

// Fail tells the user of an error, unless it is nil.
func (n *Notices) Fail(topic string, err error, actions ...form.Button) {
	if err != nil {
		n.Notify(topic, diag.Error, messages(diag.From(err)), actions...)
	}
}

// Dismiss removes the message on a topic, if there is one.
func (n *Notices) Dismiss(topic string) {
	var kept []notice
	for _, n := range n.list {
		if n.topic != topic {
			kept = append(kept, n)
		}
	}
	n.list = kept
}

func messages(list diag.List) []string {
	lines := make([]string, len(list))
	for i, d := range list {
		lines[i] = d.Error()
	}
	return lines
}

// keepOnly removes every message but those on some topics.
func (n *Notices) keepOnly(topics ...string) {
	n.list = slices.DeleteFunc(n.list, func(old notice) bool { return !slices.Contains(topics, old.topic) })
}

// clipped shortens lines that quote too much of a model.
func clipped(lines []string) (short []string) {
	for _, line := range lines {
		short = append(short, diaglog.Clip(form.Reword(line), 600))
	}
	return short
}
