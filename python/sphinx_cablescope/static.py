"""The static figure, which the command line draws."""

import hashlib
import os
import shutil
import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path

from docutils import nodes
from sphinx.transforms.post_transforms.images import ImageConverter
from sphinx.util import logging

from . import command

logger = logging.getLogger(__name__)

IMAGE_CLASS = "cablescope-static"

# The directive's options that are also flags of `cablescope figure`.
FLAGS = ("view", "projection", "swc", "asc", "cell", "region", "locset", "cv", "height")


def draw(program: str, source: str, text: str, options: Mapping[str, object], folder: Path) -> Path:
    """Draw a file, a gallery name or else the text, and return the SVG's path in the folder."""
    args = [f"--{name}={options[name]}" for name in FLAGS if name in options]
    if options.get("theme") == "dark":
        args.append("--theme=dark")
    with tempfile.TemporaryDirectory() as scratch:
        if "labels" in options:
            labels = Path(scratch, "labels.acc")
            labels.write_text(str(options["labels"]), encoding="utf-8")
            args.append(f"--with={labels}")
        drawing = command.run(program, ["figure", source or "-", *args], text)
    folder.mkdir(parents=True, exist_ok=True)
    svg = folder / f"cablescope-{hashlib.sha256(drawing).hexdigest()[:12]}.svg"
    if not svg.exists():  # a newer time would make the other pages that show it look stale
        svg.write_bytes(drawing)
    return svg


class SvgToPdf(ImageConverter):
    """Converts the static figures for LaTeX, which cannot include SVG."""

    default_priority = 190  # before a general converter, which may rasterise
    conversion_rules = [("image/svg+xml", "application/pdf")]  # noqa: RUF012

    def match(self, node: nodes.image) -> bool:
        return IMAGE_CLASS in node["classes"] and super().match(node)

    def is_available(self) -> bool:
        found = shutil.which("rsvg-convert") is not None
        if not found:
            logger.warning("cablescope figures need rsvg-convert, from librsvg, to become PDF", type="cablescope")
        return found

    def convert(self, _from: str | os.PathLike[str], _to: str | os.PathLike[str]) -> bool:
        subprocess.run(["rsvg-convert", "--format=pdf", f"--output={_to}", _from], check=True)
        return True
