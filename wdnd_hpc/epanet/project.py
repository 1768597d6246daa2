"""One open EPANET project."""

import ctypes
import locale
import os
import tempfile
import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_double, c_int, c_long
from functools import cache
from itertools import takewhile
from pathlib import Path
from typing import Any, Self

import numpy as np

from wdnd_hpc.epanet import codes
from wdnd_hpc.epanet.library import library
from wdnd_hpc.epanet.power import PROBE, with_true_power
from wdnd_hpc.epanet.units import PER_CFS, Units
from wdnd_hpc.model import Floats, HeadLossLaw


class EpanetError(Exception):
    """EPANET refused something. `report` holds the lines that it wrote about an input file."""

    def __init__(self, code: int, report: Iterable[str] = ()) -> None:
        message = ctypes.create_string_buffer(256)
        library().EN_geterror(code, message, 255)
        super().__init__(message.value.decode("ascii", "replace"))
        self.report = [line.strip() for line in report]


@contextmanager
def _decimal_points() -> Iterator[None]:
    """EPANET reads numbers by the C locale, which the program that calls us may have changed."""
    before = locale.setlocale(locale.LC_NUMERIC)
    locale.setlocale(locale.LC_NUMERIC, "C")
    try:
        yield
    finally:
        locale.setlocale(locale.LC_NUMERIC, before)


def _release(handle: ctypes.c_void_p, solver_is_open: list[bool]) -> None:
    if solver_is_open:
        library().EN_closeH(handle)
    library().EN_close(handle)
    library().EN_deleteproject(handle)


class Project:
    """A tidied input file, open and ready to solve. Indices count from 1, as in EPANET."""

    def __init__(self, text: str) -> None:
        self.text, self._library = text, library()
        self.handle = ctypes.c_void_p()
        with _decimal_points():  # the build in epanet-plus changes the locale here
            self._library.EN_createproject(byref(self.handle))
        self._solver_is_open: list[bool] = []
        self.close = weakref.finalize(self, _release, self.handle, self._solver_is_open)
        with tempfile.TemporaryDirectory(prefix="wdnd-", ignore_cleanup_errors=True) as folder:
            self._open(with_true_power(text, _head_in_probe), Path(folder))
        self.law = HeadLossLaw(int(self.number("getoption", codes.HEAD_LOSS_LAW)))
        self.units = Units.of(list(PER_CFS)[self.integer("getflowunits")], self.law)

    def _open(self, text: str, folder: Path) -> None:
        network, report = folder / "network.inp", folder / "report.txt"
        network.write_text(text, encoding="ascii")
        with _decimal_points():
            code = self._library.EN_open(self.handle, os.fsencode(network), os.fsencode(report), b"")
        if code < codes.FIRST_ERROR:
            code = self._library.EN_openH(self.handle)
        if code >= codes.FIRST_ERROR:
            self.close()  # only this flushes the report
            written = report.read_text(encoding="latin-1") if report.exists() else ""
            raise EpanetError(code, written.splitlines())
        self._solver_is_open.append(True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(self, function: str, *arguments: Any) -> None:
        """Call `EN_<function>` on this project."""
        code = getattr(self._library, f"EN_{function}")(self.handle, *arguments)
        if code >= codes.FIRST_ERROR:
            raise EpanetError(code)

    def _fetch(self, result: Any, function: str, arguments: tuple[int, ...]) -> Any:
        self.call(function, *arguments, byref(result))
        return result.value

    def integer(self, function: str, *arguments: int) -> int:
        return self._fetch(c_int(), function, arguments)

    def number(self, function: str, *arguments: int) -> float:
        return self._fetch(c_double(), function, arguments)

    def seconds(self, function: str, *arguments: int) -> int:
        return self._fetch(c_long(), function, arguments)

    def several(self, function: str, arguments: tuple[int, ...], kinds: str) -> list[Any]:
        """The answers of a function that gives several: "i" for each integer, "d" for each double."""
        answers = [c_int() if kind == "i" else c_double() for kind in kinds]
        self.call(function, *arguments, *map(byref, answers))
        return [answer.value for answer in answers]

    def name(self, function: str, index: int) -> str:
        return self._fetch(ctypes.create_string_buffer(64), function, (index,)).decode("ascii")

    def count(self, what: int) -> int:
        return self.integer("getcount", what)

    def node_values(self, what: int, nodes: Iterable[int]) -> Floats:
        return np.array([self.number("getnodevalue", node, what) for node in nodes], dtype=np.float64)

    def link_values(self, what: int) -> Floats:
        links = range(1, self.count(codes.LINK_COUNT) + 1)
        return np.array([self.number("getlinkvalue", link, what) for link in links], dtype=np.float64)

    def rows(self, section: str) -> list[list[str]]:
        """A section of the tidied file, for the little that the getters lose or that versions disagree on."""
        lines = self.text.partition(f"[{section}]\n")[2].splitlines()
        return [line.split() for line in takewhile(lambda line: not line.startswith("["), lines)]

    def set_option(self, option: int, value: float) -> None:
        self.call("setoption", option, c_double(value))


@cache
def _head_in_probe() -> float:
    with Project(PROBE) as project:
        project.call("initH", codes.FRESH_FLOWS)
        project.seconds("runH")
        return project.number("getnodevalue", 1, codes.HEAD)
