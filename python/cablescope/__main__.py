"""The ``cablescope`` command."""

import os
import subprocess
import sys

from ._command import PROGRAM


def main() -> None:
    """Become the command line."""
    command = [str(PROGRAM), *sys.argv[1:]]
    if os.name == "nt":  # where exec would return to the shell at once
        sys.exit(subprocess.run(command).returncode)
    os.execv(PROGRAM, command)


if __name__ == "__main__":
    main()
