"""EPANET input files as people save them.

EPANET itself parses the network, but from a tidied copy: ASCII, only what bears on the hydraulics, in the
syntax of version 2.2, and with every row checked first, since bad rows can crash it or be misread in silence.
"""
