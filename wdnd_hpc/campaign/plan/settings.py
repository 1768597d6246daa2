"""A campaign as the user states it, in a file or by flags."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from wdnd_hpc.campaign.plan.campaign_file import DEFAULT_FILE, MOST_TASKS, CampaignFile
from wdnd_hpc.campaign.plan.instance_paths import find_instances, name_of
from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.campaign.store.records import CampaignRecord
from wdnd_hpc.errors import InputError
from wdnd_hpc.read.toml_file import read_toml
from wdnd_hpc.search.algorithms import BUILT_IN, Algorithm, find_algorithm
from wdnd_hpc.search.user_modules import allow_imports_from
from wdnd_hpc.text.messages import suggestion

PAPER_TIME_LIMITS = [60.0, 180.0, 300.0, 600.0]


@dataclass(frozen=True)
class Campaign:
    file: Path | None
    folder: ResultsFolder
    instances: dict[str, Path]
    algorithms: dict[str, Algorithm]
    tasks: CampaignRecord
    engine: str
    checkpoint_every: float
    module_folders: tuple[Path, ...]
    """Where the user's own algorithms may lie."""

    @property
    def name(self) -> str:
        """A sweep replaces the unfinished tasks of an earlier campaign of this name."""
        return name_of(self.file) if self.file else "command-line"


def load_campaign(path: Path | None, flags: dict[str, Any] | None = None) -> Campaign:
    """The campaign in `path`, or else in any ./campaign.toml, with `flags` overriding its keys."""
    if path is None and DEFAULT_FILE.exists():
        path = DEFAULT_FILE
    if path and path.suffix.lower() == ".inp":
        raise InputError(f"{path} is a network, not a campaign file. Name it after --instances.")
    flags = flags or {}
    stated = _override(read_toml(path, CampaignFile) if path else CampaignFile(), flags)
    home = path.parent if path else Path()
    results = (Path() if "results" in flags else home) / Path(stated.results).expanduser()
    if results.exists() and not results.is_dir():
        raise InputError(f"{results} is a file. Name a folder for the results.")
    instances = find_instances(stated.instances, Path() if "instances" in flags else home, path, results)
    module_folders = (home.absolute(), Path.cwd())
    allow_imports_from(module_folders)
    algorithms = _algorithms(stated)
    return Campaign(
        file=path,
        folder=ResultsFolder(results),
        instances=instances,
        algorithms=algorithms,
        tasks=_tasks(stated, list(instances), list(algorithms)),
        engine=stated.engine,
        checkpoint_every=stated.checkpoint_every,
        module_folders=module_folders,
    )


def _override(stated: CampaignFile, flags: dict[str, Any]) -> CampaignFile:
    try:
        given = CampaignFile.model_validate(flags)
    except ValidationError as error:
        fault = error.errors()[0]
        flag, message = str(fault["loc"][0]).replace("_", "-"), fault["msg"].removeprefix("Value error, ")
        raise InputError(f"--{flag} {fault['input']}: {message[0].lower()}{message[1:]}.") from None
    update = {key: getattr(given, key) for key in flags} | {"variants": stated.variants | given.variants}
    if given.time_limits or given.max_tests:  # either flag replaces all of the file's limits
        update |= {"time_limits": given.time_limits, "max_tests": given.max_tests}
    return stated.model_copy(update=update)


def _algorithms(stated: CampaignFile) -> dict[str, Algorithm]:
    variants = {name: _variant(name, dict(keys)) for name, keys in stated.variants.items()}
    names = stated.algorithms if "algorithms" in stated.model_fields_set else [*stated.algorithms, *variants]
    for name in names:
        unknown = name not in (*variants, *BUILT_IN) and ":" not in name
        if unknown and (meant := suggestion(name, variants)):
            raise InputError(f"There is no algorithm or variant {name!r}.{meant}")
    return {name: variants.get(name) or find_algorithm(name) for name in names}


def _variant(name: str, keys: dict[str, Any]) -> Algorithm:
    if name in BUILT_IN or not name:
        raise InputError(f"A variant may not be called {name!r}. Give it a name of its own.")
    if not isinstance(base := keys.pop("algorithm", None), str):
        raise InputError(f'The variant {name} does not say what it varies. Add, say, algorithm = "ils+".')
    return find_algorithm(base, keys, name)


def _tasks(stated: CampaignFile, instances: list[str], algorithms: list[str]) -> CampaignRecord:
    tasks = CampaignRecord(
        instances=instances,
        algorithms=algorithms,
        seeds=sorted(set(stated.seeds)),
        time_limits=sorted(set(stated.time_limits)) or ([] if stated.max_tests else PAPER_TIME_LIMITS),
        max_tests=sorted(set(stated.max_tests)),
        unreadable={},
        bound_time=stated.bound_time,
    )
    if tasks.count > MOST_TASKS:
        raise InputError(f"The campaign has {tasks.count:,} tasks, and the most is {MOST_TASKS:,}. Split it.")
    return tasks
