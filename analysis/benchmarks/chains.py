"""A large network whose good cost is known: copies of one network, each joined to the next by one pipe."""

import numpy as np

ID_COLUMNS = {"[JUNCTIONS]": 1, "[RESERVOIRS]": 1, "[PIPES]": 3, "[DEMANDS]": 1, "[COORDINATES]": 1}


def _sections(text):
    sections = {}
    for line in text.splitlines():
        if words := line.partition(";")[0].split():
            if words[0].startswith("["):
                rows = sections.setdefault(words[0].upper(), [])
            else:
                rows.append(words)
    return sections


def chain(text, copies, link_metres, seed=1):
    """The text of the chain. Each link joins two junctions that are drawn at random."""
    sections, rng, lines = _sections(text), np.random.default_rng(seed), []
    junctions = [row[0] for row in sections["[JUNCTIONS]"]]
    for name, rows in sections.items():
        lines.append(name)
        ids = ID_COLUMNS.get(name, 0)
        for copy in range(copies if ids else 1):
            lines += [" ".join([*(f"{word}_{copy}" for word in row[:ids]), *row[ids:]]) for row in rows]
        for copy in range(1, copies) if name == "[PIPES]" else ():
            one, other = rng.choice(junctions, 2)
            lines.append(
                f"link_{copy} {one}_{copy - 1} {other}_{copy} {link_metres} {' '.join(rows[0][4:6])}"
            )
    return "\n".join(lines) + "\n"
