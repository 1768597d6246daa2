"""The numbers by which EPANET's toolkit names things (epanet2_enums.h)."""

# What can be counted
NODE_COUNT, SOURCE_COUNT, LINK_COUNT, CONTROL_COUNT, RULE_COUNT = 0, 1, 2, 5, 6

# Kinds of node and of link; every later kind of link is a valve
TANK = 2
CHECK_VALVE_PIPE, PIPE, PUMP = 0, 1, 2

# Properties of a node
ELEVATION, PATTERN, EMITTER, HEAD = 0, 2, 3, 10

# Properties of a link
DIAMETER, LENGTH, ROUGHNESS, MINOR_LOSS, INITIAL_STATUS, VELOCITY = 0, 1, 2, 3, 4, 9

# Times
PATTERN_STEP, PATTERN_START, CURRENT_TIME = 3, 4, 11

# Options
TRIALS, ACCURACY, DEMAND_MULTIPLIER, HEAD_ERROR, HEAD_LOSS_LAW = 0, 1, 4, 5, 7
RELATIVE_VISCOSITY, DAMPING_LIMIT, DEFAULT_PATTERN = 13, 17, 23

# Statistics of the last solve
ITERATIONS, LARGEST_HEAD_ERROR = 0, 2

FRESH_FLOWS = 10
"""For `EN_initH`: forget the last solution, and save nothing."""

FIRST_ERROR = 100
"""Lower return codes are warnings."""
