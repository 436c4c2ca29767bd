"""Names in tables. Those that look the same are one name, and those that nearly do are noted."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable

from bcap.formats.noting import MAX_LISTED, listed, note
from bcap.formats.records import read_name
from bcap.formats.tables.sheets import Formatted

# Patterns over all of Unicode are slow to compile, so that waits until a name needs them.
_UNSEEN = (
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u034f\u061c\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufeff]"
)
# A joiner shapes Persian, the Indian scripts and emoji, but does nothing beside European letters or at an end.
_IDLE_JOINER = "(?<![\u0590-\U0010ffff])[\u200c\u200d]+|[\u200c\u200d]+(?![\u0590-\U0010ffff])"
_SPACE = "[\xa0\u2000-\u200a\u202f\u205f]"
# What copying and pasting leaves, and what keeps an id from being taken for a number: '007 or ="007".
_DRESSING = re.compile(r"""\x1b\[[\d;]*m|</?[a-z]+>|&nbsp;|\*\*|[\x00-\x1f]|[.,]$|^'(?=\d)|^="(.*)"$""")
_LOOK_ALIKE = str.maketrans(
    "\u2018\u2019\u201c\u201d\u2010\u2011\u2012\u2013\u2014\u2212\u0430\u0435\u043e\u0440\u0441\u0445\u0456\u03bf",
    "''\"\"------aeopcxio",
    "\u200c\u200d\ufe0e\ufe0f",
)


def tidy(text: str) -> str:
    """Without outer spaces, no-break spaces and decomposed accents."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", text).replace("\xa0", " ").strip()


def visible(text: str) -> str:
    """Also without the characters that leave no mark."""
    if text.isascii() and text.isprintable():
        return text.strip()
    if text.isprintable() and "\u034f" not in text:
        return tidy(text)
    return tidy(re.sub(_SPACE, " ", re.sub(_IDLE_JOINER, "", re.sub(_UNSEEN, "", text)))).replace("\r\n", "\n")


def cell_name(cell: object) -> str:
    """The name in one cell by itself, or "" for none."""
    if isinstance(cell, str):
        return read_name(tidy(cell)) if visible(cell) else ""
    if isinstance(cell, Formatted):
        return tidy(cell.shown) if cell.is_label else cell_name(cell.stored)
    return str(cell).removesuffix(".0") if isinstance(cell, float) else read_name(cell)


def _forms(cell: Formatted) -> list[str]:
    stored = cell_name(cell.stored)
    return [visible(cell.shown), stored, stored.removesuffix(" 00:00:00"), stored.removesuffix(":00")]


class Spellings:
    """One name for each way in which the cells of several tables write it.

    A name that is written in only one way stays as it is, unseen characters included, and so keeps its digest.
    """

    def __init__(self, cells: Iterable[object]) -> None:
        self._usual: dict[str, str] = {}  # what is seen -> the name
        for cell in cells:
            if isinstance(cell, str | int | float) and (
                name := tidy(cell) if isinstance(cell, str) else cell_name(cell)
            ):
                seen = visible(name)
                if seen and self._usual.setdefault(seen, name) != name:
                    self._usual[seen] = seen

    def name(self, cell: object) -> str:
        """A formatted number or date is the name that another cell spells out, as it is shown or else as stored."""
        if isinstance(cell, Formatted):
            return next((self._usual[form] for form in _forms(cell) if form in self._usual), cell_name(cell))
        name = cell_name(cell)
        return self._usual.get(visible(name), name)


def likeness(name: str) -> str:
    """Equal for names that differ only in case, spaces, markup, width, leading zeros or look-alike letters."""
    name = _DRESSING.sub(r"\1", name)
    if not name.isascii():
        name = unicodedata.normalize("NFKC", visible(name)).casefold().translate(_LOOK_ALIKE)
    key = "".join(name.lower().split())
    return key.removesuffix(".0").lstrip("0") if key[:1].isdigit() else key


def note_look_alikes(role: str, names: Collection[str], place: Callable[[str], str]) -> None:
    keys = list(map(likeness, names))
    if len(set(keys)) == len(keys):
        return
    groups: dict[str, list[str]] = {}
    for key, name in zip(keys, names, strict=True):
        groups.setdefault(key, []).append(name)
    alike = [group for group in groups.values() if len(group) > 1]
    for group in alike[:MAX_LISTED]:
        spellings = listed([f"{name!r} ({place(name)})" for name in group])
        note(f"the {role}s {spellings} differ only in case, spaces or the like, and were kept apart")
    if len(alike) > MAX_LISTED:
        note(f"{len(alike) - MAX_LISTED:,} more groups of {role}s look alike, and were kept apart")
