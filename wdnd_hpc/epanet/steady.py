"""A tidied input file without its clock, for load cases."""

_FLAT = "~flat"
"""No ID of a tidied file is like it."""


def _sections(text: str) -> dict[str, list[list[str]]]:
    sections: dict[str, list[list[str]]] = {}
    for line in text.splitlines():
        if line.startswith("["):
            rows = sections[line[1:-1]] = []
        else:
            rows.append(line.split())
    return sections


def _running(pump: list[str]) -> list[str]:
    """At full speed, so that EPANET gives it a flow to start from."""
    settings = zip(pump[3::2], pump[4::2], strict=True)
    return pump[:3] + [
        word for pair in settings if not pair[0].upper().startswith(("PATT", "SPEE")) for word in pair
    ]


def steady_text(text: str) -> str:
    """Each junction has one flat demand of 0. Of the controls, only those on a junction's pressure remain."""
    sections = _sections(text)
    junctions, pipes = ({row[0] for row in sections[name]} for name in ("JUNCTIONS", "PIPES"))
    sections |= {
        "JUNCTIONS": [[row[0], row[1] if len(row) > 1 else "0", "0", _FLAT] for row in sections["JUNCTIONS"]],
        "PATTERNS": [*sections["PATTERNS"], [_FLAT, "1"]],
        "PUMPS": [_running(row) for row in sections["PUMPS"]],
        "STATUS": [row for row in sections["STATUS"] if row[0] in pipes],
        "CONTROLS": [row for row in sections["CONTROLS"] if len(row) == 8 and row[5] in junctions],
        "OPTIONS": [*sections["OPTIONS"], ["DEMAND", "MULTIPLIER", "1"]],
        "DEMANDS": [],
        "RULES": [],
    }
    lines = (line for name, rows in sections.items() for line in (f"[{name}]", *map(" ".join, rows)))
    return "".join(f"{line}\n" for line in lines)
