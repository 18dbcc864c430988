package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestMechanisms(t *testing.T) {
	good, bad := filepath.Join(t.TempDir(), "good.mod"), filepath.Join(t.TempDir(), "bad.mod")
	for path, text := range map[string]string{good: "TITLE A \x1b[2J title\nNEURON { SUFFIX mine }", bad: "NEURON {\nARTIFICIAL_CELL x }"} {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		args   []string
		status int
		want   string
	}{
		{nil, exitOK, "\nallen::NaV "},
		{[]string{"pas/e=-65"}, exitOK, "\n  parameter  g  0.001 S/cm2\n  global     e  -65 mV\n"},
		{[]string{"nernst/ca", "--json"}, exitOK, `"ions":[{"name":"ca","charge":0,"reads":["inside","outside"],"writes":["reversal"]}]`},
		{[]string{good}, exitOK, "mine, a density mechanism\nA \ufffd[2J title\n"},
		{[]string{bad}, exitBadInput, "bad.mod:2:1: error: ARTIFICIAL_CELL is not supported"},
		{[]string{"absent.mod"}, exitBadInput, "absent.mod: error:"},
		{[]string{"exsyn"}, exitBadInput, `did you mean "expsyn"?`},
	} {
		status, stdout, stderr := invoke(t, append([]string{"mechanisms"}, c.args...)...)
		if status != c.status || !strings.Contains(stdout+stderr, c.want) {
			t.Errorf("%q: status %d, output %q, errors %q", c.args, status, stdout, stderr)
		}
	}
}
