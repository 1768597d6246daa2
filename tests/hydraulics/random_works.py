"""Small random networks with tanks, pumps and valves, and an audit of the designs that are confirmed for
them.
"""

import random
import warnings

from tests.bare_epanet import keeps_count, simulate, water_from_nothing
from wdnd_hpc import InputWarning, load_problem, solve
from wdnd_hpc.write.sized_inp import sized_inp

SLACK = 0.02
"""Metres, and m/s, between two versions' solutions at their own tolerances."""


def random_works(seed):
    """Tanks are small, and some have a short wide pipe, so that a search can find the simulator's holes."""
    chance = random.Random(seed)
    draw, count, hours = chance.uniform, chance.randint(4, 7), chance.choice((8, 12, 24))
    demands = [round(draw(2, 12), 2) for _ in range(count)]
    total, rows = (
        sum(demands),
        {name: [] for name in ("JUNCTIONS", "RESERVOIRS", "TANKS", "PIPES", "PUMPS", "VALVES")},
    )
    rows |= {name: [] for name in ("EMITTERS", "CURVES", "CONTROLS", "RULES")}

    def junction(name, demand=0.0):
        rows["JUNCTIONS"].append(f"{name} {draw(0, 12):.1f} {demand} day")

    def pipe(start, end, length=None, diameter=250, status="Open"):
        name = f"P{len(rows['PIPES'])}"
        rows["PIPES"].append(f"{name} {start} {end} {length or draw(100, 900):.1f} {diameter} 130 0 {status}")
        return name

    for place, demand in enumerate(demands):
        junction(f"J{place}", demand)
        if place:
            pipe(f"J{chance.randrange(place)}", f"J{place}")
    for number in range(chance.randint(0, 2)):
        start, end = (f"J{place}" for place in chance.sample(range(count), 2))
        if chance.random() < 0.4:
            pipe(start, end, status=chance.choice(("Open", "CV")))
            continue
        junction(f"U{number}"), junction(f"D{number}")
        pipe(start, f"U{number}"), pipe(f"D{number}", end)
        settings = {
            "PRV": draw(25, 45),
            "TCV": draw(1, 50),
            "FCV": total * draw(0.1, 0.6),
            "PSV": draw(15, 35),
        }
        kind, setting = chance.choice(list(settings.items()))
        rows["VALVES"].append(
            f"V{number} U{number} D{number} 200 {kind} {setting:.1f} {chance.choice((0, 3))}"
        )
    is_pumped = chance.random() < 0.6
    rows["RESERVOIRS"].append(f"R {5 if is_pumped else draw(50, 62):.1f}")
    if is_pumped:
        junction("O")
        feed, lift = "U", draw(48, 60)
        rows["CURVES"].append(f"lift {total * draw(1.0, 1.6):.1f} {lift:.1f}")
        power = f"POWER {total * lift * 9.81e-3 * draw(1.0, 1.5):.1f}"
        rows["PUMPS"].append(f"U R O {chance.choice(('HEAD lift', 'HEAD lift', power))}")
        pipe("O", "J0", diameter=300)
    else:
        feed = pipe("R", "J0", draw(500, 3000), 300)
    fixed = []
    for number in range(chance.randint(1, 2)):
        depth, spills = draw(3, 6), "0 * YES" if chance.random() < 0.2 else "0"
        rows["TANKS"].append(
            f"T{number} {draw(40, 48):.1f} {depth * draw(0.3, 0.9):.2f} 0 {depth:.2f} {draw(4, 16):.1f} "
            f"{spills}"
        )
        if chance.random() < 0.3:
            junction(f"F{number}")
            fixed.append(pipe(f"T{number}", f"F{number}", 0.3, 2000))
        pipe(
            f"F{number}" if fixed and f" T{number} " in rows["PIPES"][-1] else f"T{number}",
            f"J{chance.randrange(count)}",
        )
        if number == 0 and chance.random() < 0.3:
            rows["CONTROLS"] += [
                f"LINK {feed} CLOSED IF NODE T0 ABOVE {depth * 0.95:.2f}",
                f"LINK {feed} OPEN IF NODE T0 BELOW {depth * 0.4:.2f}",
            ]
        elif number == 0 and chance.random() < 0.2:
            rows["RULES"] += [
                "RULE 1",
                f"IF TANK T0 LEVEL ABOVE {depth * 0.8:.2f}",
                f"THEN LINK {feed} STATUS IS CLOSED",
                f"ELSE LINK {feed} STATUS IS OPEN",
            ]
    if chance.random() < 0.3:
        rows["EMITTERS"].append(f"J{chance.randrange(count)} {draw(0.1, 1):.2f}")
    rows["PATTERNS"] = ["day " + " ".join(f"{draw(0.3, 1.8):.2f}" for _ in range(12))]
    rows |= {"TIMES": [f"Duration {hours}:00"], "OPTIONS": ["Units LPS"]}
    text = "".join(f"[{name}]\n" + "".join(f"{row}\n" for row in lines) for name, lines in rows.items())
    return text, {
        "pressure_at": "customers",
        "tank_levels": chance.choice(("free", "sustain")),
        "fixed_pipes": fixed,
    }


def faults_of(problem, steps, counts_water=True):
    """What a design must not do, by the steps of a bare simulation."""
    network, limits = problem.network, problem.limits
    tanks = [network.node_ids[tank.node] for tank in network.equipment.tanks]
    faults = [
        f"tank {tank} gives water that it lacks" for tank in tanks if water_from_nothing(steps, tank) > 0.01
    ]
    faults *= counts_water
    for step in steps:
        for junction, least in zip(network.node_ids, limits.min_pressure, strict=False):
            is_customer = step.nodes[junction]["demand"] > 0
            if is_customer and step.pressure(junction) < least - SLACK:
                faults.append(f"{junction} has {step.pressure(junction):.3f} m at {step.time} s")
        for link, most in zip(network.link_ids, limits.speeds(network), strict=True):
            if step.links[link]["velocity"] > most + SLACK:
                faults.append(f"{link} runs at {step.links[link]['velocity']:.3f} m/s at {step.time} s")
    for name, tank, lowest in zip(tanks, network.equipment.tanks, limits.duties.lowest_end, strict=True):
        if steps[-1].nodes[name]["head"] - tank.bottom < lowest - SLACK:
            faults.append(f"tank {name} ends low")
    is_sound = all(keeps_count(steps, tank) for tank in tanks)
    return (
        faults
        if is_sound
        else [f"{fault}, in a simulation that loses count of a tank's water" for fault in faults]
    )


def audit(seed, folder, engine="auto", max_tests=200):
    """None if no design is confirmed; else its faults on our own EPANET, and on 2.3.

    Volumes are counted on the first alone. Where a tank empties, 2.3 overdraws it or not by a rounding.
    """
    text, keywords = random_works(seed)
    (folder / "works.inp").write_text(text)
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        problem = load_problem(folder / "works.inp", **keywords)
        result = solve(problem, max_tests=max_tests, seed=seed, engine=engine)
    if not result.feasible:
        return None
    sized = sized_inp(problem, result.design).decode()
    return [faults_of(problem, simulate(sized, newer), counts_water=not newer) for newer in (False, True)]
