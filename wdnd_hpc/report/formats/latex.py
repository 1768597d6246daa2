"""Tables for a paper, with booktabs."""

import unicodedata
from collections.abc import Iterable, Iterator
from functools import lru_cache

from wdnd_hpc.report.formats.fitting import WIDEST_CELL, Size, fitted, stacked
from wdnd_hpc.report.tables.table import Cell, Column, Table

LINES_ON_A_PAGE = 30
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

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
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
    size, parts = fitted(table)
    return "".join(f"{line}\n" for part in parts for line in _environment(part, size))


def _environment(table: Table, size: Size) -> list[str]:
    layout = "".join("l" if column.number is None else "r" for column in table.columns)
    caption = rf"\caption{{{_breakable(f'{table.title}. {table.caption}')}}}\label{{tab:{table.name}}}"
    compact = rf"{size.command}\setlength{{\tabcolsep}}{{{size.padding}pt}}"
    head, body = list(_head(table, size)), list(_body(table, size))
    widths = (max(size.width(cell.text) for cell in row.cells) for row in table.rows[: LINES_ON_A_PAGE + 1])
    if sum(1 + width // WIDEST_CELL for width in widths) > LINES_ON_A_PAGE:
        opening = ["{" + compact, rf"\begin{{longtable}}{{{layout}}}", caption + r"\\"]
        return [*opening, *head, r"\endfirsthead", *head, r"\endhead", *body, r"\end{longtable}}"]
    opening = [r"\begin{table}[htbp]", r"\centering" + compact, caption, r"\smallskip"]
    return [*opening, rf"\begin{{tabular}}{{{layout}}}", *head, *body, r"\end{tabular}", r"\end{table}"]


def _breakable(text: str, longest: int = 24) -> str:
    """Escaped, and a word longer than `longest` may break anywhere."""
    words = unicodedata.normalize("NFC", text).split()
    return " ".join(
        r"\hspace{0pt plus 0.3pt}".join(map(escape, word)) if _needs_breaks(word, longest) else escape(word)
        for word in words
    )


def _needs_breaks(word: str, longest: int) -> bool:
    return len(word) > longest or (len(word) > 1 and "[U+" in escape(word))


def _boxed(text: str, size: Size, alignment: str = r"\raggedright") -> str:
    if size.width(text) <= WIDEST_CELL:
        return escape(text)
    return rf"\parbox[t]{{{WIDEST_CELL:g}pt}}{{{alignment}{{}}{_breakable(text, 8)}\strut}}"


def latex_document(tables: Iterable[Table]) -> str:
    """A document that shows the tables' files, from their own folder."""
    pages = [rf"\input{{{table.name}.tex}}\clearpage" for table in tables]
    return "\n".join([_PREAMBLE, *pages, r"\end{document}"]) + "\n"


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _head(table: Table, size: Size) -> Iterator[str]:
    yield r"\toprule"
    if table.spans:
        headings = ((_boxed(heading, size, r"\centering"), width) for heading, width in table.spans)
        yield _line(rf"\multicolumn{{{width}}}{{c}}{{{heading}}}" for heading, width in headings)
    last = 0
    for heading, width in table.spans:
        last += width
        if heading:
            yield rf"\cmidrule(lr){{{last - width + 1}-{last}}}"
    yield _line(_heading(column, size) for column in table.columns)
    yield r"\midrule"


def _heading(column: Column, size: Size) -> str:
    lines = [_boxed(line, size) for line in stacked(column.heading)]
    if len(lines) == 1:
        return lines[0]
    side = "r" if column.number else "l"
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{lines[0]}\\{lines[1]}\end{{tabular}}"


def _body(table: Table, size: Size) -> Iterator[str]:
    for row in table.rows:
        if row.begins_block:
            yield r"\addlinespace[0.3em]"
        yield _line(_cell(cell, size) for cell in row.cells)
    yield r"\bottomrule"


@lru_cache(maxsize=1024)
def _cell(cell: Cell, size: Size) -> str:
    text = escape(cell.text.replace("-", "−")) if cell.is_number else _boxed(cell.text, size)
    return rf"\textbf{{{text}}}" if cell.bold else text
