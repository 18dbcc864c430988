package wasmpack

import (
	"bytes"
	"compress/flate"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func deflated(data []byte) float64 {
	var out bytes.Buffer
	w := must(flate.NewWriter(&out, flate.DefaultCompression))
	w.Write(data)
	w.Close()
	return float64(out.Len())
}

func TestAPackedProgramRuns(t *testing.T) {
	path := filepath.Join(t.TempDir(), "program.wasm")
	build := exec.Command("go", "build", "-ldflags=-s -w", "-o", path, "./testdata/program")
	build.Env = append(os.Environ(), "GOOS=wasip1", "GOARCH=wasm")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	program := must(os.ReadFile(path))

	const output = "500500\n<nil> runtime error: index out of range [3] with length 1\n1.5\nmain.main "
	for _, c := range []struct {
		version, hasLines string
		share             float64
	}{{runtime.Version(), "false", 0.65}, {"go1.99", "true", 0.85}} {
		t.Run(c.version, func(t *testing.T) {
			packed, want, err := Pack(program, c.version)
			if err != nil {
				t.Fatal(err)
			}
			if share := deflated(packed) / deflated(program); share > c.share {
				t.Errorf("it deflates to %.2f of what the program does", share)
			}
			ctx := t.Context()
			engine := wazero.NewRuntimeWithConfig(ctx, wazero.NewRuntimeConfigInterpreter())
			defer engine.Close(ctx)
			unpacker := must(engine.Instantiate(ctx, packed))
			call := func(name string) uint32 { return uint32(must(unpacker.ExportedFunction(name).Call(ctx))[0]) }
			got, _ := unpacker.Memory().Read(call("unpack"), call("size"))
			if !bytes.Equal(got, want) {
				t.Fatal("the unpacker does not write what the packer says it will")
			}

			var out strings.Builder
			wasi_snapshot_preview1.MustInstantiate(ctx, engine)
			_, err = engine.InstantiateWithConfig(ctx, got, wazero.NewModuleConfig().WithName("program").WithStdout(&out).WithStderr(&out))
			if err != nil || out.String() != output+c.hasLines+"\n" {
				t.Errorf("it printed %q, and ended with %v", &out, err)
			}
		})
	}
}

func TestPackRefusesOtherInput(t *testing.T) {
	for input, want := range map[string]string{
		"text":                     "the program is not WebAssembly",
		string(magic) + "\x01\x09": "the program is cut short",
		string(magic) + "\x0a\x04\x01\x02\x00\x42": "section 10 is not as Go's linker writes it",
		string(magic) + "\x0b\x03\x01\x01\x00":     "section 11 is not as Go's linker writes it",
	} {
		if _, _, err := Pack([]byte(input), runtime.Version()); err == nil || err.Error() != want {
			t.Errorf("%q: the error is %v, not %q", input, err, want)
		}
	}
}
