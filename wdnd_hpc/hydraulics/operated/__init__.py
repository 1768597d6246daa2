"""The native engine for networks that are operated: with tanks, pumps, valves, emitters, controls or rules.

`steady` solves one moment, `day` steps through time, and `foresight` says what a change of pipe would do.
"""
