package e2e

import (
	"bufio"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"testing"

	"cablescope/internal/testkit/browsertest"
)

// openAndSimulate does the main job on a copy of the workbench, and checks it against a copy of the command line.
func openAndSimulate(w workbench, cli string) {
	w.t.Helper()
	w.dropText("forked.swc", forkedSWC)
	w.waitSegments(5)
	w.simulate()
	w.click("#tab-run")
	w.WaitFor("#spike-table")
	shown := browsertest.Eval[[]string](w.Page, shownSpikes)
	saved, _ := w.save("model")
	run := exec.Command(cli, "run", saved, "--json")
	run.Dir = w.t.TempDir()
	if want := spikeTimes(w.t, browsertest.Output(w.t, run)); len(want) < 3 || !slices.Equal(shown, want) {
		w.t.Errorf("the page shows spikes at %v, and the command line gives %v", shown, want)
	}
}

func TestTheArchiveWorksOutsideTheCheckout(t *testing.T) {
	browsertest.Build(t, "packages")
	name, dir := "cablescope-"+runtime.GOOS+"-"+runtime.GOARCH, t.TempDir()
	browsertest.Output(t, exec.Command("tar", "-xzf", browsertest.Path("build/dist/"+name+".tar.gz"), "-C", dir))
	cli := filepath.Join(dir, name, "bin", "cablescope")

	t.Run("the single file, offline", func(t *testing.T) {
		p := browsertest.NewPage(t)
		p.Command("Network.enable", map[string]any{}, nil)
		p.Command("Network.emulateNetworkConditions", map[string]any{"offline": true, "latency": 0, "downloadThroughput": -1, "uploadThroughput": -1}, nil)
		w := loadWorkbench(t, p, "file://"+filepath.Join(dir, name, "share/cablescope/cablescope.html"))
		openAndSimulate(w, cli)
		w.idle()
		w.Reload()
		w.waitSegments(5)
	})

	t.Run("the site, served by the command line", func(t *testing.T) {
		server := exec.CommandContext(t.Context(), cli, "serve", "--port", "0")
		server.Dir = dir
		out, err := server.StdoutPipe()
		if err == nil {
			err = server.Start()
		}
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { server.Wait() })
		line, _ := bufio.NewReader(out).ReadString('\n')
		address := regexp.MustCompile(`http://\S+`).FindString(line)
		if address == "" {
			t.Fatalf("it printed %q", line)
		}
		openAndSimulate(loadWorkbench(t, browsertest.NewPage(t), address), cli)
	})
}
