"""Tables for a paper, with booktabs."""

import unicodedata
from collections.abc import Iterable, Iterator

from wdnd_hpc.report.tables.table import Cell, Table

ROWS_ON_A_PAGE = 40
"""A longer table is a longtable, which breaks across pages."""

_ESCAPES = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    # Braces stop ligatures, and stop the line break before a row from taking these as its argument.
    **{character: f"{{{character}}}" for character in "[]*`"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "−": "$-$",
    "α": r"$\alpha$",
    "ν": r"$\nu$",
}
_LATIN_LETTERS = set(map(chr, range(0xC0, 0x17F))) - set("ĦħĸĿŀŉŦŧ")
"""Those that pdfLaTeX can set in the T1 encoding."""

_COMPACT = r"\footnotesize\setlength{\tabcolsep}{3pt}"
_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[a4paper, landscape, margin=15mm]{geometry}
\usepackage{booktabs, longtable}
\begin{document}"""


def escape(text: str) -> str:
    """Text that LaTeX prints as it is. A character that pdfLaTeX has no glyph for is shown by its code."""
    escaped = "".join(map(_escape_character, unicodedata.normalize("NFC", " ".join(text.split()))))
    return escaped.replace("--", "-{}-").replace("--", "-{}-")


def _escape_character(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    if " " <= character <= "~" or character in _LATIN_LETTERS:
        return character
    return f"{{[U+{ord(character):04X}]}}"


def as_latex(table: Table) -> str:
    layout = "".join("l" if column.number is None else "r" for column in table.columns)
    caption = rf"\caption{{{escape(f'{table.title}. {table.caption}')}}}\label{{tab:{table.name}}}"
    head, body = list(_head(table)), list(_body(table))
    if len(table.frame) > ROWS_ON_A_PAGE:
        opening = ["{" + _COMPACT, rf"\begin{{longtable}}{{{layout}}}", caption + r"\\"]
        lines = [*opening, *head, r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}}"]
    else:
        opening = [r"\begin{table}[htbp]", r"\centering" + _COMPACT, caption, r"\smallskip"]
        lines = [*opening, rf"\begin{{tabular}}{{{layout}}}", *head, *body, r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"


def latex_document(tables: Iterable[Table]) -> str:
    """A document that shows the tables' files, from their own folder."""
    pages = [rf"\input{{{table.name}.tex}}\clearpage" for table in tables]
    return "\n".join([_PREAMBLE, *pages, r"\end{document}"]) + "\n"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _head(table: Table) -> Iterator[str]:
    yield r"\toprule"
    if table.spans:
        yield _line(rf"\multicolumn{{{width}}}{{c}}{{{escape(heading)}}}" for heading, width in table.spans)
    last = 0
    for heading, width in table.spans:
        last += width
        if heading:
            yield rf"\cmidrule(lr){{{last - width + 1}-{last}}}"
    yield _line(escape(column.heading) for column in table.columns)
    yield r"\midrule"


def _body(table: Table) -> Iterator[str]:
    for row in table.rows():
        if row.begins_block:
            yield r"\addlinespace[0.3em]"
        yield _line(map(_cell, row.cells))
    yield r"\bottomrule"


def _cell(cell: Cell) -> str:
    text = escape(cell.text.replace("-", "−") if cell.is_number else cell.text)
    return rf"\textbf{{{text}}}" if cell.bold else text
