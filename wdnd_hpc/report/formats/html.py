"""Tables and figures as pages that need no other file."""

import base64
from collections.abc import Sequence
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from wdnd_hpc.report.figures.chart import Picture
from wdnd_hpc.report.tables.table import Table

_TEMPLATES = Environment(
    loader=PackageLoader("wdnd_hpc.report.formats"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["base64"] = lambda data: base64.b64encode(data).decode()


class Section(NamedTuple):
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    pictures: Sequence[Picture] = ()


def as_page(title: str, sections: Sequence[Section]) -> str:
    return _TEMPLATES.get_template("page.html").render(title=title, sections=sections)


def as_html(table: Table) -> str:
    return _TEMPLATES.get_template("table_page.html").render(title=table.title, table=table)
