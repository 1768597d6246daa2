"""Reading a TOML file into a pydantic model, with messages for people."""

import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from wdnd_hpc.errors import InputError
from wdnd_hpc.read.text import decode, read_bytes, readable, split_lines
from wdnd_hpc.text.messages import nearest, quoted

Model = TypeVar("Model", bound=BaseModel)


def _lines(path: Path) -> list[str]:
    return [line.rstrip("\r\n") for line in split_lines(readable(decode(read_bytes(path)).content))]


def place_of_key(path: Path, *location: int | str) -> str:
    """The file and, if it can be found, the line of a key such as ("pipes", 2, "ids")."""
    return f"{path}{_line_of_key(_lines(path), location)}"


def read_toml(path: Path, model: type[Model]) -> Model:
    """The file's settings. If the model has `extra="forbid"`, an unknown key is refused with the nearest."""
    lines = _lines(path)
    try:
        return model.model_validate(tomllib.loads("\n".join(lines) + "\n"))
    except ValidationError as error:
        # A misspelt key is also a missing one, and the spelling is what to mend.
        fault = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
        raise InputError(f"{path}{_line_of_key(lines, fault['loc'])}: {describe(fault, model)}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(_syntax_message(path, lines, str(error))) from None


def _syntax_message(path: Path, lines: list[str], complaint: str) -> str:
    found = re.fullmatch(r"(.*) \(at line (\d+), column \d+\)", complaint, re.DOTALL)
    if not found or int(found[2]) > len(lines):
        return f"{path} is not valid TOML: {complaint}."
    line = lines[int(found[2]) - 1].strip()
    if "\\" in line:
        advice = "Write paths with / in place of \\."
    elif re.search(r"=\s*-?\d+,\d", line):
        advice = "Write numbers with a decimal point, and no commas."
    else:
        advice = 'A line reads key = value, with text in straight quotes: "town.inp".'
    return f"{path}, line {found[2]}: {quoted(line)} is not valid TOML ({found[1].lower()}). {advice}"


def _span(lines: list[str], location: tuple[int | str, ...]) -> range:
    """The lines of the table that a location starts with, its heading first; or else all lines."""
    headings = [
        number for number, line in enumerate(lines) if re.match(r"\s*\[\[?\s*[\w-]+\s*\]\]?\s*(#|$)", line)
    ]
    own = [
        number for number in headings if location and re.findall(r"[\w-]+", lines[number])[0] == location[0]
    ]
    index = location[1] if len(location) > 1 and isinstance(location[1], int) else 0
    if index >= len(own):
        return range(headings[0] if headings and len(location) == 1 else len(lines))
    return range(own[index], next((number for number in headings if number > own[index]), len(lines)))


def _line_of_key(lines: list[str], location: tuple[int | str, ...]) -> str:
    span = _span(lines, location)
    for key in reversed(location):
        setting = re.compile(rf"\s*\[*[\"']?{re.escape(str(key))}[\"']?\s*[=\]]")
        numbers = [number + 1 for number in span if setting.match(lines[number])]
        if len(numbers) == 1:
            return f", line {numbers[0]}"
    return ""


def _known_keys(annotation: Any) -> Iterator[str]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield field.alias or name
            yield from _known_keys(field.annotation)
    for argument in get_args(annotation):
        yield from _known_keys(argument)


def describe(fault: Any, model: type[BaseModel]) -> str:
    known = list(dict.fromkeys(_known_keys(model)))
    location = [str(part) for part in fault["loc"]]
    if fault["type"] == "extra_forbidden":
        key = location[-1]
        if key in known:
            place = f"in the table {location[0]!r}" if len(location) > 1 else "here"
            return (
                f"the key {quoted(key)} has no meaning {place}. Keys of the whole file go above its first "
                "table."
            )
        others = "" if nearest(key, known) else f" This file takes {', '.join(known)}."
        return f"there is no key {quoted(key)}. The nearest is {nearest(key, known, 0)!r}.{others}"
    if fault["type"] == "missing":
        return f"the key {location[-1]!r} is missing."
    complaint = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if fault["type"] == "list_type" and isinstance(fault["input"], dict):
        return f"[{location[-1]}] needs double brackets, as there may be several: [[{location[-1]}]]."
    if fault["type"] == "model_type" and isinstance(fault["input"], list):
        return f"[[{location[-1]}]] needs single brackets, as there is only one: [{location[-1]}]."
    if fault["type"] in ("float_type", "int_type") and isinstance(fault["input"], str):
        complaint = "it must be a number, without quotes"
    if not location:
        return f"{complaint}."
    key = next((part for part in reversed(location) if part in known), location[0])
    return f"{key} cannot be {quoted(str(fault['input']))}: {complaint[0].lower()}{complaint[1:]}."
