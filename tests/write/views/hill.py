"""A branched network whose pressures follow from Hazen-Williams by hand."""

HILL = """\
[JUNCTIONS]
A 10 10 day
B 20 5 day
[RESERVOIRS]
R 60
[PIPES]
P1 R A 1000 200 130
P2 A B 500 100 130
[PATTERNS]
day 1 2 0.5
[TIMES]
Duration 2:00
[OPTIONS]
Units LPS
[COORDINATES]
R 400000 300000
A 401000 300000
B 401000 300400
[VERTICES]
P2 401100 300100
P2 401100,5 300300
P2 nan 1
[END]
"""

FIRE = """
[[cases]]
name = "=fire"
extra_demand = { B = 5 }
min_pressure = 14
"""


def loss(length, litres_a_second, millimetres):
    return 10.667 * length * (litres_a_second / 1000 / 130) ** 1.852 / (millimetres / 1000) ** 4.871


def pressures(factor, extra=0):
    """At A and B."""
    at_a = 50 - loss(1000, 15 * factor + extra, 200)
    return at_a, at_a - 10 - loss(500, 5 * factor + extra, 100)
