"""Rows that EPANET 2.2 and 2.3 read differently, rewritten so that both give the same answer."""

from wdnd_hpc.read.inp.rows import InpFile, Row
from wdnd_hpc.read.numbers import PLAIN


def stop_closed_pumps(file: InpFile) -> None:
    """2.2 leaves a closed pump at full speed, and a control on pressure then takes it for running."""
    junctions, pumps = ({row.tokens[0] for row in file.sections[name]} for name in ("JUNCTIONS", "PUMPS"))
    by_pressure = {
        row.tokens[1]
        for row in file.sections["CONTROLS"]
        if row.word(7) and row.tokens[5] in junctions and row.word(2) != "CLOSED"
    }
    for row in file.sections["STATUS"]:
        if row.tokens[0] in pumps & by_pressure and row.word(1) == "CLOSED":
            row.tokens[1] = "0"
            file.warn(
                row,
                f"pump {row.tokens[0]} starts closed, and a pressure opens it. Here it does open, as in "
                "EPANET "
                "2.3, but 2.2 may leave it closed. Write 0 in place of Closed to make both agree.",
            )


def keep_efficiencies(file: InpFile) -> None:
    """Of [ENERGY], only the pumps' efficiencies are of use, and its faults are passed over."""
    pumps, curves = ({row.tokens[0] for row in file.sections[name]} for name in ("PUMPS", "CURVES"))
    kept = []
    for row in file.sections["ENERGY"] if pumps else ():
        last = row.tokens[-1]
        if row.word(0).startswith("GLOB") and row.word(1).startswith("EFFI") and PLAIN.fullmatch(last):
            kept += [Row(row.line, ["GLOBAL", "EFFIC", last])] * (0 < float(last) <= 100)
        elif (
            row.word(0) == "PUMP"
            and row.word(2).startswith("EFFI")
            and row.tokens[1] in pumps
            and last in curves
        ):
            kept.append(Row(row.line, ["PUMP", row.tokens[1], "EFFIC", last]))
    file.sections["ENERGY"] = kept
