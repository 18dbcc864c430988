package export

import (
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"cablescope/core/cable"
	"cablescope/internal/base/vfs"
	"cablescope/internal/model"
	"cablescope/internal/model/param"
)

// An outcome is an entry of the script's results.json.
type outcome struct {
	Point, Rank int
	Values      map[string]float64
	Spikes      []cable.Spike
	Traces      map[string]string
	Error       string
}

// TestInArbor runs exported sweeps in Arbor itself. .ci/checks/export.sh sets it up.
func TestInArbor(t *testing.T) {
	python := os.Getenv("CABLESCOPE_PYTHON")
	if python == "" {
		t.Skip("set CABLESCOPE_PYTHON to a Python that has arbor")
	}
	for _, name := range []string{"sweep", "awkward", "neuron"} {
		t.Run(name, func(t *testing.T) {
			doc := document(t, name)
			bundle, dir := exported(t, doc), t.TempDir()
			for name, data := range bundle.Files {
				path := filepath.Join(dir, name)
				if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
					t.Fatal(err)
				}
				if err := os.WriteFile(path, data, 0o666); err != nil {
					t.Fatal(err)
				}
			}
			// Two ranks go first, so that they meet over compiling the mechanisms.
			for _, ranks := range []int{2, 1} {
				out := filepath.Join(dir, strconv.Itoa(ranks))
				points := launch(t, ranks, python, filepath.Join(dir, "run.py"), "--out", out)
				if len(points) != bundle.Points {
					t.Fatalf("%d ranks gave %d points, want %d", ranks, len(points), bundle.Points)
				}
				counts := map[int]bool{}
				for i, got := range points {
					if got.Point != i || got.Rank != i%ranks || got.Error != "" {
						t.Fatalf("%d ranks: point %d is %+v", ranks, i, got)
					}
					compare(t, doc, got, out)
					counts[len(got.Spikes)] = true
				}
				if len(counts) < 2 {
					t.Errorf("every point has as many spikes, so the sweep proves little")
				}
			}
		})
	}
}

// launch runs the script under mpirun. Its last argument is the folder of the results.
func launch(t *testing.T, ranks int, command ...string) []outcome {
	t.Helper()
	run := exec.CommandContext(t.Context(), "mpirun", append([]string{"--oversubscribe", "-n", strconv.Itoa(ranks)}, command...)...)
	run.Env = append(os.Environ(), "OMPI_ALLOW_RUN_AS_ROOT=1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
	printed, err := run.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", run, err, printed)
	}
	var results struct{ Points []outcome }
	data, err := os.ReadFile(filepath.Join(command[len(command)-1], "results.json"))
	if err == nil {
		err = json.Unmarshal(data, &results)
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, printed)
	}
	return results.Points
}

// compare runs a point here, and holds Arbor's answer to it.
func compare(t *testing.T, doc *model.Document, got outcome, folder string) {
	t.Helper()
	var err error
	for path, value := range got.Values {
		if doc, err = (param.Editor{Session: new(model.Session), Files: vfs.Dir(".")}).Set(doc, path, value); err != nil {
			t.Fatal(err)
		}
	}
	want, err := new(model.Session).Run(t.Context(), doc, vfs.Dir("."), model.Options{Exact: true})
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(got.Spikes, want.Spikes, func(a, b cable.Spike) bool { return a.Detector == b.Detector && math.Abs(a.Time-b.Time) <= 1e-4 }) {
		t.Errorf("at %v Arbor spikes at %v, want %v", got.Values, got.Spikes, want.Spikes)
	}
	for _, trace := range want.Traces {
		rows := readCSV(t, filepath.Join(folder, got.Traces[trace.Name]))
		if len(rows) != len(want.Time)+1 || len(rows[0]) != len(trace.Values)+1 || rows[0][1][0] == '=' {
			t.Fatalf("probe %q has %d rows under %q", trace.Name, len(rows), rows[0])
		}
		for site, values := range trace.Values {
			tolerance := 1e-5 * (slices.Max(values) - slices.Min(values))
			for i, value := range values {
				if x, err := strconv.ParseFloat(rows[i+1][site+1], 64); err != nil || !(math.Abs(x-value) <= tolerance) {
					t.Fatalf("at %v Arbor's %q is %g at %g ms, want %g", got.Values, trace.Name, x, want.Time[i], value)
				}
			}
		}
	}
}

func readCSV(t *testing.T, path string) [][]string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}
