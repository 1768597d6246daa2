"""Reading a campaign's instances, and matching them with the copies in its results folder."""

from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from wdnd_hpc.campaign.plan.fingerprint import changed_parts, problem_hash
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.problems import copy_problem, has_intact_copy, hash_of, stored_problem
from wdnd_hpc.campaign.store.records import InstanceRecord
from wdnd_hpc.errors import InputError
from wdnd_hpc.hydraulics.choice import choose_engine
from wdnd_hpc.load import load_problem
from wdnd_hpc.model import Problem
from wdnd_hpc.read.problem import problem_files


@dataclass(frozen=True)
class Instance:
    record: InstanceRecord
    problem: Problem | None = None
    """Present if the folder needs a new copy."""
    changed: str = "problem"
    """What differs from the stored copy, if the hashes do."""
    engine_reason: str = ""

    def store(self, folder: ResultsFolder) -> InstanceRecord:
        if self.problem is None:
            return self.record
        problem_file = copy_problem(folder, self.record.name, self.problem)
        record = self.record.model_copy(update={"problem_file": problem_file})
        record.write(folder.instance_record(record.name))
        return record


def read_instance(
    name: str, path: Path, engine: str, folder: ResultsFolder, old: InstanceRecord | None, ran_on_epanet: bool
) -> Instance:
    """Raises `InputError` or `OSError` if it cannot be run. Writes nothing.

    What "auto" picks differs between releases, so it stays with EPANET where the stored runs were made on it.
    """
    source_hash, is_auto = _source_hash(path, engine), engine == "auto"
    is_current = old and old.source_hash == source_hash and old.has_papers_prices is not None
    is_current = is_current and old and has_intact_copy(folder, old)
    if old and is_current and not (is_auto and (old.engine == "epanet") != ran_on_epanet):
        return Instance(old)
    problem = load_problem(path)
    engine, reason = choose_engine(engine, problem)
    if is_auto and ran_on_epanet and engine != "epanet":
        engine, reason = "epanet", "the stored runs were made on it"
    identity, changed = problem_hash(problem), ["problem"]
    if old and old.problem_hash != identity:
        # Comparing the problems themselves survives a release that reads files a little differently.
        with suppress(InputError):
            changed = changed_parts(stored_problem(folder, old), problem)
        identity = identity if changed else old.problem_hash
    record = InstanceRecord(
        name=name,
        problem_file="",
        problem_hash=identity,
        source_hash=source_hash,
        engine=engine,
        has_papers_prices=problem.statement.has_papers_prices,
        size=problem.network.link_count * problem.network.period_count,
    )
    return Instance(record, problem, " and the ".join(changed), reason)


def _source_hash(path: Path, engine: str) -> str:
    try:
        contents = [file.read_bytes() for file in problem_files(path)]
    except OSError:
        load_problem(path)  # for its account of what is wrong
        raise
    return hash_of([engine.encode(), version("wdnd-hpc").encode(), *contents])
