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
from wdnd_hpc.model import Problem
from wdnd_hpc.read.problem import load_problem, problem_files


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
    name: str, path: Path, engine: str, folder: ResultsFolder, old: InstanceRecord | None
) -> Instance:
    """Raises `InputError` or `OSError` if it cannot be run. Writes nothing."""
    source_hash = _source_hash(path, engine)
    if old and old.source_hash == source_hash and has_intact_copy(folder, old):
        return Instance(old)
    problem = load_problem(path)
    engine, reason = choose_engine(engine, problem)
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
