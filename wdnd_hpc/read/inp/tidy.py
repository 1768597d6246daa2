"""The copy of an input file that EPANET opens."""

import re
from dataclasses import dataclass

from wdnd_hpc.read.inp.changes import Changes, change_links
from wdnd_hpc.read.inp.commas import use_decimal_points
from wdnd_hpc.read.inp.newer_units import convert_newer_units
from wdnd_hpc.read.inp.operations import tidy_operations
from wdnd_hpc.read.inp.options import LAW_NAMES, tidy_options
from wdnd_hpc.read.inp.parts import refuse_too_few_or_many, tidy_parts
from wdnd_hpc.read.inp.rows import HYDRAULIC_SECTIONS, InpFile, Row
from wdnd_hpc.read.inp.times import tidy_times
from wdnd_hpc.read.inp.versions import keep_efficiencies, stop_closed_pumps

# EPANET takes 31 bytes without spaces, and reads a row of [DEMANDS] that starts with MULT as a multiplier.
_SAFE_TOKEN = re.compile(r"(?!\[|~|(?i:MULT(?!IPLIER$)))[!#-~]{1,31}")
_ALIAS = re.compile(r"~\d+")
# At EPANET's own floor on gradients, 1e-7, rounding in wide idle pipes moves heads by most of a millimetre.
_SOLVER_OPTIONS = (["RQTOL", "1e-5"], ["UNBALANCED", "CONTINUE"])


@dataclass(frozen=True)
class Tidied:
    text: str
    rows: dict[str, Row]
    """The user's row behind each line of the text."""
    originals: dict[str, str]
    """The user's IDs, by the aliases that stand for those that EPANET would refuse."""

    def restore(self, text: str) -> str:
        """Put the user's IDs back into something that EPANET said."""
        return _ALIAS.sub(lambda alias: self.originals.get(alias[0], alias[0]), text)


def tidy(file: InpFile, changes: Changes) -> Tidied:
    """Check the file's rows, change them in place to what EPANET 2.2 reads rightly, and write them out."""
    refuse_too_few_or_many(file)
    use_decimal_points(file)
    options = tidy_options(file)
    tidy_parts(file, options.law)
    tidy_times(file, changes.step)
    tidy_operations(file)
    stop_closed_pumps(file)
    keep_efficiencies(file)
    change_links(file, changes)
    settings = [*convert_newer_units(file, options), ["HEADLOSS", LAW_NAMES[options.law]], *_SOLVER_OPTIONS]
    file.sections["OPTIONS"] += [Row(0, tokens) for tokens in settings]
    return _write(file)


def _write(file: InpFile) -> Tidied:
    aliases: dict[str, str] = {}
    rows: dict[str, Row] = {}
    lines = []

    def safe(token: str) -> str:
        return token if _SAFE_TOKEN.fullmatch(token) else aliases.setdefault(token, f"~{len(aliases)}")

    for section in (*HYDRAULIC_SECTIONS, *["ENERGY"] * bool(file.sections["ENERGY"])):
        lines.append(f"[{section}]")
        for row in file.sections[section]:
            lines.append(" ".join(map(safe, row.tokens)))
            rows.setdefault(lines[-1], row)
    lines += ["[REPORT]", "MESSAGES NO", "SUMMARY NO", "[END]", ""]
    return Tidied("\n".join(lines), rows, {alias: token for token, alias in aliases.items()})
