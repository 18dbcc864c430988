"""The ``cablescope`` directive: a live figure of a neuron in HTML, and a static one everywhere else."""

from typing import Any

from sphinx.application import Sphinx

from . import command
from .directive import CablescopeDirective, LiveFigure
from .html import add_script, copy_site, depart_figure, keep_static, visit_figure
from .static import SvgToPdf


def setup(app: Sphinx) -> dict[str, Any]:
    """Register the extension."""
    app.add_config_value("cablescope_command", command.DEFAULT, "env", types=[str])
    app.add_config_value("cablescope_site", "", "html", types=[str])
    app.add_directive("cablescope", CablescopeDirective)
    app.add_node(LiveFigure, html=(visit_figure, depart_figure))
    app.add_post_transform(SvgToPdf)
    app.connect("builder-inited", copy_site)
    app.connect("doctree-resolved", keep_static)
    app.connect("html-page-context", add_script)
    return {
        "env_version": 2,
        "parallel_read_safe": True,
        "parallel_write_safe": True,
    }
