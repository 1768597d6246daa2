"""The copies of its problems that a results folder keeps."""

import hashlib
import shutil
import uuid
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.reading import read_afresh
from wdnd_hpc.campaign.store.records import InstanceRecord
from wdnd_hpc.errors import InputError, InputWarning
from wdnd_hpc.load import load_problem
from wdnd_hpc.model import Problem
from wdnd_hpc.text.messages import warn
from wdnd_hpc.write.problem_copy import save_problem

_NAME_LENGTH = 16


def hash_of(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()


def _hash_of_folder(folder: Path) -> str:
    files = sorted(path for path in folder.iterdir() if not path.name.startswith("."))
    return hash_of(map(read_afresh, files))[:_NAME_LENGTH]


def _is_intact(copy: Path) -> bool:
    return copy.is_dir() and _hash_of_folder(copy) == copy.name


def copy_problem(folder: ResultsFolder, instance: str, problem: Problem) -> str:
    """Store a problem, and return its `InstanceRecord.problem_file`.

    A copy is named by its contents and never changes, so workers can read it while other sweeps start.
    """
    home = folder.instance_record(instance).parent
    draft = home / f".{uuid.uuid4().hex}"
    draft.mkdir(parents=True)
    try:
        problem_file = save_problem(replace(problem, name="problem"), draft)
        copy = home / _hash_of_folder(draft)
        if copy.exists() and not _is_intact(copy):
            aside = folder.set_aside(copy)
            warn(f"The copy of {instance} was damaged. It is now {aside}.")
        try:
            draft.rename(copy)
        except OSError:
            if not _is_intact(copy):
                raise
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return f"{copy.name}/{problem_file.name}"


def stored_file(folder: ResultsFolder, record: InstanceRecord) -> Path:
    return folder.instance_record(record.name).parent / record.problem_file


def has_intact_copy(folder: ResultsFolder, record: InstanceRecord) -> bool:
    return _is_intact(stored_file(folder, record).parent)


def stored_problem(folder: ResultsFolder, record: InstanceRecord) -> Problem:
    path = stored_file(folder, record)
    if not has_intact_copy(folder, record):
        raise InputError(f"The copy of {record.name} in {path.parent} is damaged. Sweep again to renew it.")
    with warnings.catch_warnings(action="ignore", category=InputWarning):  # the sweep has given them
        return replace(load_problem(path), name=record.name)
