package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image/png"
	"os"
	"strings"
	"testing"
)

const (
	shortCell = "1 1 0 0 0 5 -1\n2 3 10 0 0 1 1\n3 3 30 0 0 1 2\n"
	longCell  = shortCell + "4 3 530 0 0 1 3\n5 2 30 90 0 1 3\n"
)

func folderOfCells(t *testing.T) {
	scratch(t, nil)
	for name, text := range map[string]string{
		"a.swc": shortCell, "bad.swc": "1 1 0 0\n", "deep/<b>.swc": longCell, "notes.txt": "traced in May", "earlier.csv": "file,length\na.swc,20\n", ".git/c.swc": shortCell,
	} {
		if err := os.MkdirAll("cells/"+name[:strings.LastIndex(name, "/")+1], 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile("cells/"+name, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
}

func TestMeasureAFolder(t *testing.T) {
	folderOfCells(t)
	status, stdout, stderr := invoke(t, "measure", "cells", "--json", "-o", "cells.csv", "--sort", "length")
	var got struct {
		Rows []struct {
			File, Neurites, Error string
			Length                float64
		}
	}
	if err := json.Unmarshal([]byte(stdout), &got); err != nil || status != 0 {
		t.Fatalf("status %d, %v: %s%s", status, err, stdout, stderr)
	}
	var rows []string
	for _, r := range got.Rows {
		rows = append(rows, fmt.Sprint(r.File, " ", r.Neurites, " ", r.Length, " ", r.Error != ""))
	}
	const want = "cells/deep/<b>.swc all 610 false|cells/deep/<b>.swc axon 90 false|cells/deep/<b>.swc dend 520 false|" +
		"cells/a.swc all 20 false|cells/a.swc dend 20 false|cells/bad.swc all 0 true"
	if table, _ := os.ReadFile("cells.csv"); strings.Join(rows, "|") != want || bytes.Count(table, []byte("\n")) != 1+len(rows) {
		t.Errorf("the rows are %q, and the CSV is\n%s", rows, table)
	}
	if !strings.Contains(stderr, "1 of 3 files could not be read") || !strings.Contains(stderr, "notes.txt") {
		t.Errorf("it says %s", stderr)
	}
}

func TestMeasure(t *testing.T) {
	folderOfCells(t)
	for _, c := range []struct {
		args   string
		status int
		want   string
	}{
		{"cells/a.swc", 0, "Soma: 314 µm², 524 µm³"},
		{"cells", 0, "314.2  cells/a.swc\n"},
		{"gallery:axon.json", 0, "Tortuosity"},
		{"cells/a.swc --sections", 0, "cells/a.swc,dend,0,-1,"},
		{"cells/a.swc --sholl --step 25", 0, "cells/a.swc,all,25,1,"},
		{"cells/bad.swc -o out.csv", 1, "cells/bad.swc:1"},
		{"cells/notes.txt", 1, "not a morphology"},
		{"missing", 1, "missing"},
		{"cells --sort lenght", 2, `did you mean "length"?`},
		{"cells --one-scale", 2, "is for a sheet"},
		{"cells -o out.xlsx", 2, ".csv"},
	} {
		status, got, stderr := invoke(t, append([]string{"measure"}, strings.Fields(c.args)...)...)
		if c.status != 0 {
			got = stderr
		}
		if status != c.status || !strings.Contains(got, c.want) {
			t.Errorf("%s: status %d, and no %q in\n%s%s", c.args, status, c.want, got, stderr)
		}
	}
	if _, err := os.Stat("out.csv"); err == nil {
		t.Error("a command that failed left a file")
	}
}

func TestSheetAtOneScale(t *testing.T) {
	folderOfCells(t)
	for flag, bars := range map[string]int{"--reverse": 1, "--one-scale": 2} {
		invoke(t, "measure", "cells", "-o", "sheet.svg", flag)
		data, _ := os.ReadFile("sheet.svg")
		if sheet := string(data); strings.Count(sheet, ">100 µm<") != bars || !strings.Contains(sheet, ">&lt;b&gt;.swc<") || !strings.Contains(sheet, "Not read: ") {
			t.Errorf("%s: the sheet is\n%s", flag, sheet)
		}
	}
}

func TestFigureForAPaper(t *testing.T) {
	scratch(t, map[string]string{"cell.swc": longCell})
	status, _, stderr := invoke(t, "figure", "cell.swc", "--width", "2in", "--dpi", "200", "--colors", "black,soma=#f00", "--tags", "soma,dend", "--no-ids", "--no-legend", "--line-weight", "1.5pt", "-o", "cell.png")
	data, _ := os.ReadFile("cell.png")
	image, err := png.Decode(bytes.NewReader(data))
	if status != 0 || err != nil {
		t.Fatalf("status %d, %v: %s", status, err, stderr)
	}
	// With no axon the cell is a level line, so the image is cropped to a strip.
	size, count := image.Bounds().Size(), map[[3]uint32]int{}
	for y := range size.Y {
		for _, x := range []int{42, 300} {
			r, g, b, _ := image.At(x, y).RGBA()
			count[[3]uint32{r >> 15, g >> 15, b >> 15}]++
		}
	}
	if size.X != 400 || size.Y > 220 || count[[3]uint32{1, 0, 0}] < 10 || count[[3]uint32{}] < 4 || !bytes.Contains(data, []byte("pHYs\x00\x00\x1e\xc2")) {
		t.Errorf("the image is %v, and two of its columns have the colours %v", size, count)
	}
	for _, args := range []string{"--colors axon=mauve", "--tags dendrit", "--width 3ft", "--dpi 300", "--view distribution --values lenght"} {
		if status, _, _ := invoke(t, append([]string{"figure", "cell.swc"}, strings.Fields(args)...)...); status != 2 {
			t.Errorf("%s gives status %d", args, status)
		}
	}
	for args, want := range map[string]string{"--values strahler": ">Strahler order<", "--view distribution --values order": "A histogram of 3 sections"} {
		if _, svg, stderr := invoke(t, append([]string{"figure", "cell.swc"}, strings.Fields(args)...)...); !strings.Contains(svg, want) {
			t.Errorf("%s lacks %q: %s", args, want, stderr)
		}
	}
}
