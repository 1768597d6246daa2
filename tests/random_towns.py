"""Seeded random networks, each with one kind of part, or with several."""

import numpy as np

from tests.random_networks import SIZES, random_inp
from wdnd_hpc import load_problem

PARTS = (
    *(
        "tank",
        "volume curve",
        "overflow",
        "one-point pump",
        "three-point pump",
        "tabled pump",
        "powered pump",
    ),
    *("pump pattern", "PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "check valve", "emitter"),
    *("level control", "pressure control", "time control", "rule", "Chezy-Manning", "Darcy-Weisbach"),
)


def _sections(part, rng):
    """Rows to add to a network of 12 junctions that draw about 30 L/s from a reservoir at 59 m."""
    one, other, third = (f"J{k}" for k in rng.permutation(12)[:3])
    width, level = rng.uniform(6, 14), rng.uniform(1, 4)
    tank = {"TANKS": [f"T 54 {level:.2f} 0.2 4.5 {width:.1f} 0"], "PIPES": [f"PT T {one} 150 100 {{rough}}"]}
    pumped = {"RESERVOIRS": ["W 20"], "PUMPS": [f"U W {other} HEAD C"], "CURVES": ["C 25 42"]}
    behind = {
        "JUNCTIONS": ["V 5 4 d0", "X 8 3 d1"],
        "PIPES": ["PV V X 200 100 {rough}", f"PX X {other} 900 40 {{rough}}"],
    }
    setting = {"PRV": rng.uniform(30, 56), "PSV": rng.uniform(35, 50), "PBV": rng.uniform(0.5, 3)}
    setting |= {"FCV": rng.uniform(1, 3), "TCV": rng.uniform(5, 900), "GPV": "G"}
    if part in setting:
        return behind, {
            "VALVES": [f"A {one} V 80 {part} {setting[part]} 2"],
            "CURVES": ["G 0 0", "G 4 1", "G 20 9"],
        }
    rules = (
        f"RULE 1\nIF TANK T LEVEL BELOW {level - 0.4:.2f}\nOR SYSTEM CLOCKTIME >= 7 AM"
        f"\nAND JUNCTION {third} PRESSURE < 99"
        "\nTHEN PUMP U STATUS IS OPEN\nPRIORITY 2"
        f"\nRULE 2\nIF TANK T LEVEL ABOVE {level + 0.3:.2f}\nTHEN PUMP U STATUS IS CLOSED"
        "\nRULE 3\nIF SYSTEM TIME = 2:20\nOR TANK T FILLTIME BELOW 0.5"
        "\nTHEN PUMP U SETTING IS 0.9\nPRIORITY 3"
        "\nRULE 4\nIF PUMP U STATUS IS OPEN\nAND SYSTEM DEMAND > 25\nAND LINK U FLOW >= 1"
        "\nTHEN PIPE P14 STATUS IS CLOSED\nELSE PIPE P14 STATUS IS OPEN"
    )
    controls = {
        "level control": [
            f"LINK U OPEN IF NODE T BELOW {level - 0.3:.2f}",
            f"LINK U CLOSED IF NODE T ABOVE {level + 0.3:.2f}",
        ],
        "pressure control": [f"LINK U 0.8 IF NODE {third} ABOVE {rng.uniform(40, 55):.1f}"],
        "time control": [
            "LINK U CLOSED AT TIME 1.3",
            "LINK U 1.1 AT CLOCKTIME 4:10 AM",
            "LINK P14 CLOSED AT TIME 5",
        ],
    }
    return {
        "volume curve": (
            tank | {"TANKS": [f"T 54 {level:.2f} 0.2 4.5 9 0 K"], "CURVES": ["K 0 0", "K 2 60", "K 5 400"]},
        ),
        "overflow": (tank | {"TANKS": [f"T 50 {level:.2f} 0.2 4.5 5 0 * YES"]},),
        "one-point pump": (pumped,),
        "three-point pump": (pumped | {"CURVES": ["C 0 55", "C 20 45", "C 45 15"]},),
        "tabled pump": (
            pumped | {"CURVES": ["C 0 55", "C 10 50", "C 25 38", "C 50 5"], "STATUS": ["U 0.95"]},
        ),
        "powered pump": (pumped | {"PUMPS": [f"U W {other} POWER {rng.uniform(3, 15):.1f}"]},),
        "pump pattern": (
            pumped | {"PUMPS": [f"U W {other} HEAD C PATTERN S"], "PATTERNS": ["S 1 0.7 0 1.2"]},
        ),
        "check valve": (tank, {"PIPES": [f"PC {other} {third} 90 150 {{rough}} 0 CV"]}),
        "emitter": (
            {
                "EMITTERS": [f"{one} 0.8", f"{other} 0.1", "H 0.5"],
                "JUNCTIONS": ["H 58 0"],
                "PIPES": [f"PH H {third} 50 80 {{rough}}"],
            },
        ),
        "rule": (tank, pumped, {"RULES": [rules]}),
        **{name: (tank, pumped, {"CONTROLS": rows}) for name, rows in controls.items()},
    }.get(part, (tank,))


def town_inp(seed, part, periods=9):
    law = {"Chezy-Manning": "C-M", "Darcy-Weisbach": "D-W"}.get(part, "H-W")
    rough = {"H-W": "120", "D-W": "0.3", "C-M": "0.011"}[law]
    text = (
        random_inp(seed, periods=periods, law=law)
        .replace(" 150 0.3 ", f" 150 {rough} ")
        .removesuffix("[END]\n")
    )
    added = [pair for sections in _sections(part, np.random.default_rng(seed)) for pair in sections.items()]
    for name, rows in added:
        section = "".join(f"{line}\n" for line in (f"[{name}]", *rows)).replace("{rough}", rough)
        text = text.replace(f"[{name}]\n", section) if f"[{name}]\n" in text else text + section
    return text + "[END]\n"


def town_problem(folder, text, brief="", sizes=SIZES, **settings):
    """`brief` is the rest of its problem file."""
    (folder / "town.inp").write_text(text)
    rows = (
        f"{1000 * diameter:g},{cost}" for diameter, cost in zip(sizes.diameter, sizes.cost_per_m, strict=True)
    )
    (folder / "sizes.csv").write_text("\n".join(["diameter_mm,cost_per_m", *rows]))
    (folder / "town.toml").write_text(f'network = "town.inp"\ncatalogue = "sizes.csv"\n{brief}')
    return load_problem(folder / "town.toml", **settings)
