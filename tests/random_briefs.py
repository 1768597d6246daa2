"""Tiny random briefs, and their cheapest designs by enumeration on a bare EPANET. It shares no code with
ours.
"""

import math
import random
import warnings
from dataclasses import dataclass, field
from itertools import product

import networkx
import tomli_w

from tests.bare_epanet import simulate
from wdnd_hpc import InputWarning, load_problem, solve

CATALOGUES = {"main.csv": [(80, 30), (125, 48), (200, 85)], "other.csv": [(100, 45), (150, 55), (250, 140)]}
NEW_ROUGHNESS, PATTERN = 135, (0.6, 1.3)
OPTIONS = [
    "size",
    "omit size",
    "keep size",
    "keep duplicate",
    "keep reline duplicate",
    "keep reline",
    "omit keep",
    "omit",
    "reline size",
]
CLOSE = 0.012
"""Metres. A design so near a limit, or an eased one, may count either way."""


@dataclass
class Brief:
    junctions: dict
    """ID to elevation and demand."""
    reservoirs: dict
    pipes: dict
    """ID to its nodes, length, diameter, roughness, minor loss and status."""
    settings: dict
    tables: list = field(default_factory=list)
    """For each [[pipes]] table after the first: its pipes, and the table."""


def _network(chance):
    draw, count = chance.uniform, chance.randint(3, 5)
    junctions = {
        f"J{k}": (round(draw(0, 15), 1), chance.choice((0, 4, 8, 12)) if k else 6) for k in range(count)
    }
    reservoirs = {"R": round(draw(45, 60), 1)} | (
        {"Q": round(draw(42, 58), 1)} if chance.random() < 0.4 else {}
    )
    ends = [("R", "J0"), *((f"J{chance.randrange(k)}", f"J{k}") for k in range(1, count))]
    ends += [tuple(chance.sample(list(junctions), 2)) for _ in range(chance.randint(1, 2))]
    ends += [("Q", f"J{count - 1}")] * ("Q" in reservoirs)
    pipes = {}
    for number, (start, end) in enumerate(ends):
        status = "CV" if start == "Q" and chance.random() < 0.3 else "Open"
        pipes[f"P{number}"] = [
            start,
            end,
            round(draw(150, 900)),
            chance.choice((100, 150, 200)),
            chance.choice((80, 110)),
            chance.choice((0, 0, 4)),
            status,
        ]
    return junctions, reservoirs, pipes


def _load(chance, **keys):
    extra = {
        "demand_factor": 0.7,
        "at": "0:00",
        "min_pressure": chance.choice((10, "20 psi")),
        "max_velocity": 3.0,
    }
    return keys | {
        key: value
        for key, value in extra.items()
        if chance.random() < (0.7 if key == "min_pressure" else 0.25)
    }


def random_brief(seed):
    chance = random.Random(seed)
    junctions, reservoirs, pipes = _network(chance)
    optional = {
        "pressure_at": "customers", "allow_existing": True, "min_diameter": 90,
        "max_gradient": chance.choice((8, 20)),
        "tank_levels": "free", "time_step": "0:30",
        "cases": [_load(chance, name="works", extra_demand={chance.choice(list(junctions)): 12})],
        "fire": _load(chance, flow=chance.choice((8, 16))), "outages": _load(chance, pipes=["P*"]),
    }  # fmt: skip
    if chance.random() < 0.5:
        optional["cases"][0]["closed"] = [list(pipes)[len(junctions)]]
    settings = {
        "network": "it.inp",
        "catalogue": "main.csv",
        "min_pressure": chance.choice((20, 25, "3 bar")),
    }
    settings |= {"max_velocity": chance.choice((2.0, math.inf))} | {
        key: value for key, value in optional.items() if chance.random() < 0.4
    }
    brief, free = Brief(junctions, reservoirs, pipes, settings), chance.sample(list(pipes), len(pipes))
    for _ in range(3):
        chosen = [free.pop() for _ in range(2 if len(free) > 3 and chance.random() < 0.25 else 1)]
        table = {"options": chance.choice(OPTIONS).split(), "same_size": len(chosen) > 1}
        table |= (
            {"reline": {"cost_per_m": chance.choice((20, 40)), "roughness": 125}}
            if "reline" in table["options"]
            else {}
        )
        table |= {
            key: value
            for key, value in {"catalogue": "other.csv", "max_diameter": "8 in"}.items()
            if chance.random() < 0.3
        }
        for pipe in chosen if "omit" in table["options"] and chance.random() < 0.4 else ():
            pipes[pipe][6] = "Closed"
        brief.tables.append((chosen, table))
    return brief


def _text(brief, pipes, demands, times=""):
    rows = {
        "JUNCTIONS": [
            f"{name} {elevation} {demands[name]}" for name, (elevation, _) in brief.junctions.items()
        ],
        "RESERVOIRS": [f"{name} {head}" for name, head in brief.reservoirs.items()],
        "PIPES": [" ".join(map(str, [name, *row])) for name, row in pipes.items()],
        "OPTIONS": ["Units LPS"],
    }
    return (
        "".join(f"[{name}]\n" + "".join(f"{row}\n" for row in lines) for name, lines in rows.items()) + times
    )


def write_brief(brief, folder):
    tags = "".join(f"LINK {pipe} first\n" for pipe in brief.tables[0][0])
    rest = f"[PATTERNS]\n1 {PATTERN[0]} {PATTERN[1]}\n[TIMES]\nDuration 1:00\n[TAGS]\n{tags}"
    (folder / "it.inp").write_text(
        _text(brief, brief.pipes, {name: row[1] for name, row in brief.junctions.items()}, rest)
    )
    for name, rows in CATALOGUES.items():
        (folder / name).write_text(
            "diameter_mm,cost_per_m,roughness\n"
            + "".join(f"{size},{cost},{NEW_ROUGHNESS}\n" for size, cost in rows)
        )
    (folder / "ids.csv").write_text("pipe\n" + "\n".join(brief.tables[1][0]))
    ways = {"tag": "first"}, {"file": "ids.csv"}, {"ids": brief.tables[2][0]}
    tables = [
        {"ids": ["*"], "options": ["keep"]},
        *(way | table for way, (_, table) in zip(ways, brief.tables, strict=True)),
    ]
    (folder / "it.toml").write_text(tomli_w.dumps(brief.settings | {"pipes": tables}))
    return folder / "it.toml"


def _choices(brief, table):
    """(option, diameter, cost per metre)."""
    least, most = brief.settings.get("min_diameter", 0), 203.2 if "max_diameter" in table else math.inf
    sizes = [row for row in CATALOGUES[table.get("catalogue", "main.csv")] if least <= row[0] <= most]
    for option in table["options"]:
        if option in ("size", "duplicate"):
            yield from ((option, *row) for row in sizes)
        else:
            yield option, None, table["reline"]["cost_per_m"] if option == "reline" else 0


def _built(brief, picks):
    """The pipes that exist, and the IDs of the new ones."""
    pipes, laid = {name: list(row) for name, row in brief.pipes.items()}, set()
    for (chosen, _), (option, size, _) in zip(brief.tables, picks, strict=True):
        for name in chosen:
            row = pipes[name]
            row[6] = "Open" if row[6] == "Closed" else row[6]
            if option == "omit":
                del pipes[name]
            elif option == "reline":
                row[4] = 125
            elif option != "keep":
                laid.add(new := name if option == "size" else f"{name}-dup")
                pipes[new] = [*row[:3], size, NEW_ROUGHNESS, *row[5:]]
    return pipes, laid


def _reached(brief, pipes, one_way=True):
    graph = networkx.DiGraph([("", name) for name in brief.reservoirs])
    for start, end, *_, status in pipes.values():
        graph.add_edges_from([(start, end)] + [(end, start)] * (status != "CV" or not one_way))
    return networkx.descendants(graph, "")


def _metres(value):
    return {"3 bar": 30.5915, "20 psi": 14.0614}.get(value, value)


def _sets(brief):
    """For the day and each table of cases: the table, its (factor, extra demands, closed pipes), and who
    draws.
    """
    settings = brief.settings
    customers = [name for name, (_, demand) in brief.junctions.items() if demand]
    yield settings, [(factor, {}, []) for factor in PATTERN], customers
    widest, _ = _built(
        brief,
        [
            max(_choices(brief, table), key=lambda pick: (pick[0] == "duplicate", pick[0] != "omit"))
            for _, table in brief.tables
        ],
    )
    for kind in ("cases", "fire", "outages"):
        if (table := settings.get(kind)) is None:
            continue
        table = table[0] if kind == "cases" else table
        factor = PATTERN["at" not in table] * table.get("demand_factor", 1)
        if kind == "cases":
            states = [(factor, table["extra_demand"], table.get("closed", []))]
        elif kind == "fire":
            states = [(factor, {name: table["flow"]}, []) for name in customers]
        else:
            spare = [
                out
                for out in widest
                if set(customers)
                <= _reached(brief, {name: row for name, row in widest.items() if name != out})
            ]
            states = [(factor, {}, [out]) for out in spare]
        yield (
            {"min_pressure": settings["min_pressure"], "max_velocity": math.inf} | table,
            states,
            [*customers, *table.get("extra_demand", ())],
        )


def _worst(brief, pipes, laid, states):
    """By (kind, ID), a value that is worse the higher it is."""
    worst = {}
    for factor, extra, closed in states:
        there = {name: row for name, row in pipes.items() if name not in closed}
        demands = {
            name: demand * factor + extra.get(name, 0) for name, (_, demand) in brief.junctions.items()
        }
        if any(demands[name] and name not in _reached(brief, there) for name in demands):
            worst["cut off", ""] = math.inf
        joined = _reached(brief, there, one_way=False)
        part = Brief(
            {name: row for name, row in brief.junctions.items() if name in joined},
            {
                name: head
                for name, head in brief.reservoirs.items()
                if any(name in row[:2] for row in there.values())
            },
            {},
            {},
        )
        if not (part.junctions and part.reservoirs):
            continue
        [step] = simulate(
            _text(part, {name: row for name, row in there.items() if row[0] in joined}, demands)
        )
        seen = {("pressure", name): -step.pressure(name) for name in part.junctions}
        seen |= {("velocity", name): link["velocity"] for name, link in step.links.items()}
        seen |= {
            ("gradient", name): link["loss"] * 1000 / there[name][2]
            for name, link in step.links.items()
            if name in laid
        }
        worst |= {key: max(value, worst.get(key, -math.inf)) for key, value in seen.items()}
    return worst


def _limits(brief):
    """For each set of states, a function from (kind, ID) to its limit."""
    settings = brief.settings
    own = {name: row for name, row in brief.pipes.items() if row[6] != "Closed"}
    sized = {
        name
        for chosen, table in brief.tables
        for name in chosen
        if "size" in table["options"] and "keep" not in table["options"]
    }
    for table, states, drawing in _sets(brief):

        def limit(key, table=table, drawing=drawing, today=_worst(brief, own, sized, states)):  # noqa: B008
            is_idle = key[0] == "pressure" and "pressure_at" in settings and key[1] not in drawing
            plain = {
                "pressure": 0 if is_idle else -_metres(table["min_pressure"]),
                "velocity": table["max_velocity"],
                "gradient": table.get("max_gradient", math.inf),
                "cut off": 0,
            }[key[0]]
            may_ease = key[0] != "cut off" and (is_idle or "allow_existing" in settings)
            return max(plain, today.get(key, -math.inf)) if may_ease else plain

        yield states, limit


def optimum(brief):
    """The least cost of a design that nearly holds, and of one that clearly does; or infinity."""
    lengths = [sum(brief.pipes[name][2] for name in chosen) for chosen, _ in brief.tables]
    designs = [
        (sum(pick[2] * length for pick, length in zip(picks, lengths, strict=True)), picks)
        for picks in product(*(_choices(brief, table) for _, table in brief.tables))
    ]
    limits, nearly = list(_limits(brief)), math.inf
    for cost, picks in sorted(designs, key=lambda design: design[0]):
        miss, (pipes, laid) = -math.inf, _built(brief, picks)
        for states, limit in limits:
            miss = max(
                [miss, *(value - limit(key) for key, value in _worst(brief, pipes, laid, states).items())]
            )
            if miss > CLOSE:
                break
        nearly = min(nearly, cost) if miss <= CLOSE else nearly
        if miss <= (1e-7 if "allow_existing" in brief.settings and abs(miss) < 1e-7 else -0.002):
            return nearly, cost
    return nearly, math.inf


def compare(seed, folder, engine="auto", max_tests=1500):
    """Our cost, and the range that the optimum lies in."""
    brief = random_brief(seed)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        result = solve(
            load_problem(write_brief(brief, folder)), engine=engine, max_tests=max_tests, seed=seed
        )
    return math.inf if result.cost is None else round(result.cost, 6), *optimum(brief)
