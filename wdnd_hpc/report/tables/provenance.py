"""What the results came from: algorithms, problems, machines and versions."""

import json
from collections import Counter
from collections.abc import Iterable

import pandas as pd

from wdnd_hpc.campaign.store.run_file import RunSummary
from wdnd_hpc.report.evidence import in_reading_order
from wdnd_hpc.report.tables.table import ALGORITHM, INSTANCE, Column, Table, count

_RUNS = Column("runs", "Runs", count)


def provenance_tables(runs: Iterable[RunSummary]) -> list[Table]:
    algorithms, problems, machines = [], [], []
    for run in runs:
        identity = run.identity
        parameters = ", ".join(f"{key} = {json.dumps(value)}" for key, value in identity.parameters.items())
        algorithms.append((identity.key.algorithm, identity.base, parameters))
        problems.append((identity.key.instance, identity.engine, identity.problem_hash))
        for stint in run.provenance:
            machines.append(_describe_machine(dict(stint)))
    return [
        _counted(
            "algorithms",
            "Each algorithm's parameters, the defaults included.",
            [ALGORITHM, Column("base", "Based on"), Column("parameters", "Parameters")],
            algorithms,
        ),
        _counted(
            "problems",
            "The hash covers the network, the catalogue and the limits.",
            [INSTANCE, Column("engine", "Engine"), Column("hash", "Hash")],
            problems,
        ),
        _counted(
            "machines",
            "A run that moved between machines counts on each.",
            [Column("host", "Host"), Column("processor", "Processor"), Column("versions", "Versions")],
            machines,
        ),
    ]


def _describe_machine(stint: dict[str, str]) -> tuple[str, str, str]:
    host, processor = stint.pop("host", ""), stint.pop("processor", "")
    return host, processor, ", ".join(f"{name} {version}" for name, version in stint.items())


def _counted(name: str, caption: str, columns: list[Column], rows: list[tuple[str, str, str]]) -> Table:
    counts = Counter(rows)
    rank = {first: place for place, first in enumerate(in_reading_order({row[0] for row in counts}))}
    records = [(*row, counts[row]) for row in sorted(counts, key=lambda row: (rank[row[0]], row))]
    columns = [*columns, _RUNS]
    return Table(
        name, name.title(), caption, columns, pd.DataFrame(records, columns=[c.key for c in columns])
    )
