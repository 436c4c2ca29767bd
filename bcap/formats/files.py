"""The one place where files are opened: decompression, text encodings and atomic writes."""

import bz2
import codecs
import gzip
import io
import logging
import lzma
import os
import re
import shutil
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import IO

from reference.errors import InputError

FilePath = str | os.PathLike[str]

MAX_BYTES = 2**30
_BYTE_ORDER_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

notes = logging.getLogger("bcap")


def display_name(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path)


@contextmanager
def within(place: str) -> Iterator[None]:
    """Put `place` in front of any complaint about the input."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def read_bytes(path: FilePath) -> bytes:
    """A file or standard input (`-`). gzip, bzip2 and xz are told by content and unpacked."""
    try:
        if path == "-":
            if sys.stdin is None:
                raise InputError("it is closed")
            data = _read_limited(sys.stdin.buffer)
        else:
            with open(path, "rb") as file:
                if os.fstat(file.fileno()).st_size > MAX_BYTES:
                    raise _too_big()
                data = _read_limited(file)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    try:
        if data.startswith(b"\x1f\x8b"):
            return _read_limited(gzip.open(io.BytesIO(data)))
        if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P)", data):
            return _read_limited(bz2.open(io.BytesIO(data)))
        if data.startswith(b"\xfd7zXZ\x00"):
            return _read_limited(lzma.open(io.BytesIO(data)))
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"the compressed file is damaged or cut short ({error})") from None
    return data


def _read_limited(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**24):
        chunks.append(chunk)
        if (size := size + len(chunk)) > MAX_BYTES:
            raise _too_big()
    return b"".join(chunks)


def _too_big() -> InputError:
    return InputError("the file is over the limit of 1 GiB after decompression")


def decode_text(data: bytes, encoding: str | None = None, place: str | None = None) -> str:
    """Text, by its byte-order mark, else by `encoding`, else as UTF-16 or UTF-8.

    What is none of these is read as Windows-1252 if it looks Western, with a note about `place`. Digits and
    separators are the same in all Windows code pages, so a wrong guess shows only in the spelling of names.
    A file that holds no names needs no `place`, and is read without a note or a refusal.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(data)
    try:
        return data.decode(chosen or "utf-8").lstrip("\ufeff")
    except LookupError:
        raise InputError(f"{chosen!r} is not a text encoding") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        if chosen:
            raise InputError(f"line {line}: the text is not valid {chosen}") from None
    return data.decode("cp1252", errors="replace") if place is None else _as_western(data, place, line)


def _as_western(data: bytes, place: str, line: int) -> str:
    # A code page's bytes form valid UTF-8 only by rare chance, so a line that does means a mixed file.
    if any(not row.isascii() and row.decode(errors="ignore").encode() == row for row in data.splitlines()):
        raise InputError(f"line {line}: the file mixes UTF-8 with a code page; save it again, or use --encoding")
    # Bytes that Windows-1252 lacks, or whole words outside ASCII, mean another script.
    if re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{4}", data):
        raise InputError(
            f"line {line}: the text is neither UTF-8 nor Western European; "
            "name its code page with --encoding, such as cp1251, cp932 or gbk"
        )
    notes.warning("%s: line %d is not UTF-8, so the file was read as Windows-1252 (see --encoding)", place, line)
    return data.decode("cp1252")


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) * 8 <= len(data[:2000]) or min(even, odd) * 2 > max(even, odd):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def read_text(path: FilePath, encoding: str | None = None) -> str:
    return decode_text(read_bytes(path), encoding, display_name(path))


def write_text(path: FilePath | None, text: str | Iterable[str]) -> None:
    """Write UTF-8, whole or not at all. `None` and `-` are standard output."""
    pieces = [text] if isinstance(text, str) else _in_blocks(iter(text))
    if path is None or path == "-":
        sys.stdout.writelines(pieces)
        return
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            with target.open("w", encoding="utf-8", newline="") as stream:
                stream.writelines(pieces)
        else:
            _replace(target.resolve(), pieces)
    except OSError as error:
        raise InputError(f"{target}: cannot be written: {error.strerror}") from None


def _in_blocks(pieces: Iterator[str]) -> Iterator[str]:
    while block := list(islice(pieces, 4096)):
        yield "".join(block)


def _replace(target: Path, pieces: Iterable[str]) -> None:
    draft = target.with_name(f".bcap-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("x", encoding="utf-8", newline="") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
