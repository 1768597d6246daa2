"""Parts of the messages that readers give."""

import difflib
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar

from wdnd_hpc.errors import InputWarning

_listeners: ContextVar[tuple[list[str], ...]] = ContextVar("listeners", default=())


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """A list that receives each warning as it is issued."""
    said: list[str] = []
    before = _listeners.set((*_listeners.get(), said))
    try:
        yield said
    finally:
        _listeners.reset(before)


def warn(message: str) -> None:
    for said in _listeners.get():
        if message not in said:
            said.append(message)
    warnings.warn(message, InputWarning, stacklevel=2)


def quoted(text: str) -> str:
    """A user's text, short and safe to print."""
    return repr(text if len(text) <= 60 else f"{text[:57]}...")


def nearest(word: str, known: Iterable[str], likeness: float = 0.6) -> str | None:
    """The known word that is most like `word`, in any letter case, if one is like enough."""
    spellings = {each.casefold(): each for each in known}
    found = difflib.get_close_matches(word[:100].casefold(), spellings, n=1, cutoff=likeness)
    return spellings[found[0]] if found else None


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence to add to a message about an unknown word, or nothing."""
    found = nearest(word, known)
    return f" Did you mean {found!r}?" if found else ""


def some(names: Sequence[str], shown: int = 5) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - shown:,} more" if len(names) > shown else ""
    return ", ".join(names[:shown]) + more


def count_of(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
