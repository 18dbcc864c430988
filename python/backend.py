"""What pip calls to install from a checkout. The Go build does the work."""

import shutil
import subprocess
from pathlib import Path


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Write the wheel into the folder, and return its name."""
    if shutil.which("go") is None:
        raise SystemExit("Installing Cablescope from its source needs Go on PATH. Its wheel needs none.")
    command = ["go", "run", "./build", "wheel", wheel_directory]
    return Path(subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout.strip()).name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Refuse, since the repository is the source distribution."""
    raise SystemExit("Cablescope has no sdist: build the wheel, or install from the repository.")
