"""Reading text files in whatever encoding they were saved."""

import codecs
import os
import re
from pathlib import Path
from typing import NamedTuple

from wdnd_hpc.errors import InputError
from wdnd_hpc.read import ceilings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a workbook or a zip archive. Save the sheet as CSV, or unpack the archive",
    b"\xd0\xcf\x11\xe0": "an Office file. Save it as CSV or plain text",
    b"\x1f\x8b": "compressed. Unpack it first",
    b"%PDF": "a PDF, not text",
    b"{\\rtf": "rich text. Save it as plain text",
    b"\x06\x09<EPANET2>": "an EPANET project. In EPANET, choose File > Export > Network to get an .inp file",
}
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_PADDING = re.compile(r"[\0\x0b\x0c\x1a\u2000-\u200d\u202f\u2060\u3000\ufeff]|(?<![^\0-\x7f])\xa0+")
_LINE = re.compile(r"[^\r\n]*(?:\r?\r?\n|\r)|[^\r\n]+")


class Text(NamedTuple):
    content: str
    """Without its byte order mark. Bytes that fit no character stand as surrogates, so none is lost."""
    encoding: str


def read_bytes(path: Path) -> bytes:
    """The contents of a user's text file, or an error that says why not."""
    return refuse_unless_text(path, read_any_bytes(path))


def read_any_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # A pipe states no size.
            data = file.read(size or ceilings.FILE_BYTES + 1) if size <= ceilings.FILE_BYTES else b""
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    except ValueError:
        raise InputError(f"{str(path)!r} cannot be the name of a file.") from None
    ceilings.refuse_above(ceilings.FILE_BYTES, max(size, len(data)), "bytes", str(path))
    return data


def refuse_unless_text(path: Path, data: bytes) -> bytes:
    ceilings.refuse_above(ceilings.FILE_LINES, max(data.count(b"\n"), data.count(b"\r")), "lines", str(path))
    for signature, kind in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"{path} is {kind}.")
    return data


def decode(data: bytes) -> Text:
    encoding = _guess_encoding(data)
    errors = "replace" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
    return Text(data.decode(encoding, errors).removeprefix("\ufeff"), encoding)


def readable(text: str) -> str:
    """Text with spaces for padding and invisible characters. Every character keeps its place."""
    if not text.isascii():
        text = text.translate(_STRAY_BYTES)
    return _PADDING.sub(lambda found: " " * len(found[0]), text)


def split_lines(text: str) -> list[str]:
    """Lines with their ends, numbered as an editor would."""
    return _LINE.findall(text)


def _guess_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400].rstrip(b"\0")
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    as_utf8 = data.decode("utf-8", "replace")
    misfits = as_utf8.count("\ufffd") - data.count("\ufffd".encode())
    if misfits == 0:
        return "utf-8"
    if _is_chinese(data):
        return "gb18030"
    if misfits <= len(re.findall(r"[^\0-\x7f\ufffd]", as_utf8)):  # UTF-8 with a little pasted from elsewhere
        return "utf-8"
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"


def _is_chinese(data: bytes) -> bool:
    """Common Chinese characters only, and none inside a Latin word, as the "çã" of "Estação" would be."""
    try:
        return not re.search(r"[A-Za-z][^\0-\x7f][a-z]", data.decode("gb2312"))
    except UnicodeDecodeError:
        return False
