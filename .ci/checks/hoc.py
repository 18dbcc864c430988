"""Confirm with NEURON what the hoc interpreter's tests expect: hoc.py TESTDATA [--write]

Each script of TESTDATA/scripts must print its .out file. Each button of TESTDATA/pyramid must give the
spike times in pyramid.json, which the browser test also expects. --write replaces those files.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

LIMIT = 1e-3  # ms

# What is run after mosinit.hoc, to press a button and print when the soma's voltage rises through 0 mV.
PRESS = """objref trace_
trace_ = new Vector()
{{ trace_.record(&soma.v(0.5))  {action} }}
for i = 1, trace_.size() - 1 if (trace_.x[i - 1] < 0 && trace_.x[i] >= 0) {{
    printf("spike %.6f\\n", dt*(i - trace_.x[i]/(trace_.x[i] - trace_.x[i - 1])))
}}
"""


def nrniv(folder: Path, *files: str) -> str:
    """Run files, and leave out the values that NEURON echoes after a tab, and its remarks on no sections and on old formats."""
    command = ["nrniv", "-nobanner", "-nogui", *files]
    done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{files[0]}: {done.stdout}{done.stderr}")
    return re.sub(r"(\t|The sectionstack index|CellBuild data format.*\n.*\n)[^\n]*\n", "", done.stdout)


def press_buttons(folder: Path) -> dict[str, list[float]]:
    subprocess.run(["nrnivmodl", "mod"], cwd=folder, check=True, capture_output=True)
    spikes = {}
    for caption, action in re.findall(r'xbutton\("(Fig.*?)", "(.*?)"\)', (folder / "mosinit.hoc").read_text()):
        (folder / "press.hoc").write_text(PRESS.format(action=action))
        spikes[caption] = [float(t) for t in re.findall(r"spike (\S+)", nrniv(folder, "mosinit.hoc", "press.hoc"))]
    return spikes


def main() -> None:
    testdata, write = Path(sys.argv[1]), "--write" in sys.argv
    faults = []
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(shutil.copytree(testdata, Path(scratch) / "testdata"))
        for script in sorted((testdata / "scripts").glob("*.hoc")):
            printed, expected = nrniv(copy / "scripts", script.name), script.with_suffix(".out")
            if write:
                expected.write_text(printed)
            elif printed != expected.read_text():
                faults.append(f"{script.name} prints otherwise in NEURON:\n{printed}")
        spikes = press_buttons(copy / "pyramid")
    stored = testdata / "pyramid.json"
    if write:
        stored.write_text("{\n" + ",\n".join(f"  {json.dumps(k)}: {v}" for k, v in spikes.items()) + "\n}\n")
    for caption, want in json.loads(stored.read_text()).items():
        got = spikes.get(caption, [])
        if len(got) != len(want) or any(abs(a - b) > LIMIT for a, b in zip(got, want, strict=True)):
            faults.append(f"{caption}: NEURON gives {got}, and the tests expect {want}")
    if faults:
        sys.exit("\n".join(faults))
    print(f"NEURON agrees on every script, and on {len(spikes)} buttons")


if __name__ == "__main__":
    main()
