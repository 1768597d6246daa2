"""The keys of a campaign file, and the results folder that it stands for."""

from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator

from wdnd_hpc.campaign.store.folder import ResultsFolder
from wdnd_hpc.errors import InputError
from wdnd_hpc.read.toml_file import read_toml
from wdnd_hpc.text.messages import warn

DEFAULT_FILE = Path("campaign.toml")
DEFAULT_RESULTS = Path("results")
MOST_TASKS = 1_000_000

_AS_LIST = BeforeValidator(lambda value: value if isinstance(value, list) else [value])
_Names = Annotated[list[Annotated[str, Field(min_length=1)]], Field(min_length=1), _AS_LIST]
_Seconds = Annotated[float, Field(gt=0, allow_inf_nan=False)]
_LARGEST = 2**63 - 1


class CampaignFile(BaseModel):
    """The defaults are the paper's protocol."""

    model_config = ConfigDict(extra="forbid", strict=True)

    instances: _Names = ["instances"]
    algorithms: _Names = ["ils", "ils+"]
    seeds: Annotated[list[Annotated[int, Field(ge=0, le=_LARGEST)]], Field(min_length=1)] = list(range(1, 11))
    time_limits: Annotated[list[_Seconds], Field(min_length=1), _AS_LIST] = []
    max_tests: Annotated[list[Annotated[int, Field(gt=0, le=_LARGEST)]], Field(min_length=1), _AS_LIST] = []
    engine: Literal["auto", "native", "epanet"] = "auto"
    results: Annotated[str, Field(min_length=1)] = str(DEFAULT_RESULTS)
    checkpoint_every: _Seconds = 30.0
    variants: dict[str, dict[str, Any]] = {}
    bound_time: _Seconds | None = None

    @field_validator("seeds", mode="before")
    @classmethod
    def _count_from_one(cls, seeds: Any) -> Any:
        if isinstance(seeds, list):
            return seeds
        if type(seeds) is not int or not 1 <= seeds <= MOST_TASKS:
            raise ValueError(f"must be a number of seeds from 1 to {MOST_TASKS:,}, or a list of seeds")
        return list(range(1, seeds + 1))


def _results_of(path: Path) -> Path:
    return path.parent / Path(read_toml(path, CampaignFile).results).expanduser()


def find_results(given: Path | None) -> tuple[Path, Path | None]:
    """The folder to read, and the campaign file that names it, if one does. The instances need not exist."""
    if given:
        is_campaign = given.suffix.lower() == ".toml" and not given.is_dir()
        return (_results_of(given), given) if is_campaign else (given, None)
    if not DEFAULT_FILE.is_file():
        return DEFAULT_RESULTS, None
    try:
        folder = _results_of(DEFAULT_FILE)
    except InputError as error:
        if not ResultsFolder(DEFAULT_RESULTS).exists():
            raise
        warn(f"The campaign file is passed over. {error}")
        return DEFAULT_RESULTS, None
    if not ResultsFolder(folder).exists() and ResultsFolder(DEFAULT_RESULTS).exists():
        warn(f"{DEFAULT_FILE} names the folder {folder}, which holds no results.")
        return DEFAULT_RESULTS, None
    return folder, DEFAULT_FILE
