"""The map's page. Bokeh draws on a canvas, so it needs no graphics card. The page's script fills its plots.

No text of the user's is handed to Bokeh, and the script writes it only as `textContent`.
"""

from collections.abc import Mapping
from typing import Any

from bokeh.embed import json_item
from bokeh.layouts import row
from bokeh.models import ColumnDataSource, PanTool, Range1d, WheelZoomTool
from bokeh.plotting import figure
from bokeh.resources import Resources
from jinja2 import Environment, PackageLoader, StrictUndefined

from wdnd_hpc.text.units import SI, UnitSystem
from wdnd_hpc.write.views.map.content import map_content
from wdnd_hpc.write.views.scene import Scene

_TEMPLATES = Environment(
    loader=PackageLoader("wdnd_hpc.write.views.map"), autoescape=True, undefined=StrictUndefined
)
# Bokeh defines a model where it first occurs, so keys must stay in their order.
_TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":")}


def _add_lines(plot: Any, name: str, **style: Any) -> None:
    """A row holds all the lines of one colour and width, parted by NaN. The first is a stand-in."""
    source = ColumnDataSource({"xs": [[0, 1]], "ys": [[0, 1]], "colour": ["white"], "width": [0]}, name=name)
    plot.multi_line("xs", "ys", source=source, line_color="colour", line_width="width", **style)


def _network_plot(place: int, x_range: Range1d, y_range: Range1d) -> Any:
    zoom = WheelZoomTool()
    plot = figure(
        x_range=x_range,
        y_range=y_range,
        x_axis_type=None,
        y_axis_type=None,
        tools=[PanTool(), zoom],
        active_scroll=zoom,
        toolbar_location=None,
        sizing_mode="stretch_both",
        context_menu=None,
        min_border=0,
        outline_line_color=None,
        lod_threshold=None,
        name=f"plot-{place}",
    )
    _add_lines(plot, f"chosen-{place}", line_cap="round", line_join="round")
    _add_lines(plot, f"omitted-{place}", line_dash="dotted")
    _add_lines(plot, f"specks-{place}", line_cap="round")
    _add_lines(plot, f"pipes-{place}", line_join="bevel")
    _add_lines(plot, f"junctions-{place}", line_cap="round")
    symbols = ColumnDataSource(
        {key: [] for key in ("x", "y", "shape", "colour", "size")}, name=f"symbols-{place}"
    )
    plot.scatter(
        "x", "y", source=symbols, marker="shape", fill_color="colour", line_color="black", size="size"
    )
    return plot


def _tank_plot(units: UnitSystem) -> Any:
    labels: dict[str, Any] = {"x_axis_label": "Hours", "y_axis_label": f"Level ({units.length.name})"}
    plot = figure(tools="", toolbar_location=None, sizing_mode="stretch_both", **labels)
    plot.axis.axis_label_text_font_style = "normal"
    _add_lines(plot, "levels")
    return plot


def map_html(scenes: Mapping[str, Scene], units: UnitSystem = SI) -> bytes:
    """`scenes` are by their titles: the design alone, or what there was before and then the design."""
    *_, scene = scenes.values()
    ranges = Range1d(name="x"), Range1d(name="y")
    plots = row([_network_plot(place, *ranges) for place in range(len(scenes))], sizing_mode="stretch_both")
    page = _TEMPLATES.get_template("map.html").render(
        title=scene.problem.name,
        bokeh=Resources(mode="inline", components=["bokeh"], log_level="warn").render_js(),
        plots={"network": json_item(plots), "tank": json_item(_tank_plot(units))},
        content=map_content(scenes, units),
    )
    return page.encode(errors="replace")
