"""Cutting an input file into sections, rows and tokens."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from wdnd_hpc.errors import InputError
from wdnd_hpc.read.text import readable, split_lines
from wdnd_hpc.text.messages import nearest, warn

NODE_SECTIONS = ("JUNCTIONS", "RESERVOIRS", "TANKS")
LINK_SECTIONS = ("PIPES", "PUMPS", "VALVES")
HYDRAULIC_SECTIONS = (
    *NODE_SECTIONS,
    *LINK_SECTIONS,
    *("DEMANDS", "EMITTERS", "STATUS", "PATTERNS", "CURVES", "CONTROLS", "RULES", "TIMES", "OPTIONS"),
)
"""In an order in which nothing is used before it is defined."""
_OTHER_SECTIONS = (
    *("TITLE", "LEAKAGE", "ROUGHNESS", "ENERGY", "QUALITY", "SOURCES", "REACTIONS", "MIXING", "REPORT"),
    *("COORDINATES", "VERTICES", "LABELS", "BACKDROP", "TAGS", "END"),
)
TOKEN = re.compile(r'"[^"\r\n]*"?|[^ \t\r\n]+')
_HEADING = re.compile(r"\s*\[\s*([^\]]*?)\s*(?:\]|$)")
_NOT_DATA = re.compile(r"[-=*_#\s]{3,}|\s*(#+\s|//|```).*", re.DOTALL)


@dataclass(slots=True)
class Row:
    line: int
    tokens: list[str]

    def word(self, place: int) -> str:
        """A token in capitals, or nothing where the row is too short."""
        return self.tokens[place].upper() if place < len(self.tokens) else ""


@dataclass
class InpFile:
    name: str
    """As the user gave it."""
    sections: defaultdict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    data_lines: list[int] = field(default_factory=list)
    """The headings and rows of the sections that EPANET knows."""
    stray_lines: list[int] = field(default_factory=list)
    """Any other text before [END]."""
    _warned: set[str] = field(default_factory=set)

    def rows(self, *sections: str) -> list[Row]:
        return [row for section in sections for row in self.sections[section]]

    def _at(self, row: Row, message: str) -> str:
        return f"{self.name}, line {row.line}: " + re.sub(r"(\S{80})\S+", r"\1...", message)

    def error(self, row: Row, message: str) -> InputError:
        return InputError(self._at(row, message))

    def warn(self, row: Row, message: str, topic: str = "") -> None:
        """Warn, but only once about a topic."""
        if (topic or message) not in self._warned:
            self._warned.add(topic or message)
            warn(self._at(row, message))


def code_of(line: str) -> str:
    """The part of a line before its comment."""
    return line.partition(";")[0]


def _tokens(code: str) -> list[str]:
    tokens = TOKEN.findall(code)
    if '"' not in code:
        return tokens
    while tokens and tokens[-1] == '""':  # how some exporters write "no pattern"
        tokens.pop()
    return [token.strip('"') if token[0] == '"' else token for token in tokens]


def _section_named(heading: str) -> str | None:
    """EPANET 2.0 takes the first four letters for the whole."""
    name = heading.upper()
    known = (*HYDRAULIC_SECTIONS, *_OTHER_SECTIONS)
    return next((each for each in known if each == name or (len(name) > 3 and each.startswith(name))), None)


def _note_unknown_section(file: InpFile, row: Row, heading: str) -> None:
    if meant := nearest(heading, HYDRAULIC_SECTIONS, 0.8):
        raise file.error(row, f"there is no section [{heading}]. Did you mean [{meant}]?")
    file.warn(row, f"EPANET has no section [{heading}], so it is ignored.")


def split_rows(name: str, text: str) -> InpFile:
    file = InpFile(name)
    section: str | None = None
    for number, line in enumerate(split_lines(readable(text)), 1):
        code = code_of(line)
        if not (tokens := _tokens(code)):
            continue
        row = Row(number, tokens)
        heading = _HEADING.match(code[:200]) if "[" in code else None
        named = _section_named(heading[1]) if heading else None
        if section == "END":
            if named in HYDRAULIC_SECTIONS:
                file.warn(row, f"[{named}] comes after [END], so it is ignored, as EPANET ignores it.")
            continue
        if heading and (named or section != "TITLE" or heading[0].strip() == code.strip()):
            section = named
            if not named:
                _note_unknown_section(file, row, heading[1])
        elif section and not heading and (section == "TITLE" or not _NOT_DATA.fullmatch(code)):
            file.sections[section].append(row)
            named = section
        (file.data_lines if named else file.stray_lines).append(number)
    return file
