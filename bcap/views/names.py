"""Names as a person sees them: safe to print, measured in terminal cells, and shortened without becoming alike."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import takewhile
from operator import eq

LEFT_TO_RIGHT_MARK = "\u200e"
# Python calls these unprintable, but they are spelling: the wide space, and joiners within Persian or Indic words.
_SPELLING = re.compile("\u3000|(?<=[\u0600-\u0dff])[\u200c\u200d](?=[\u0600-\u0dff])")


def escaped(name: str, encoding: str = "utf-8") -> str:
    """In quotes if it has control characters, which could drive a terminal, or outer spaces, which nobody sees.

    So too if it has letters that the encoding lacks, which become escapes here, before anything is measured.
    """
    looks_quoted = name[:1] in "'\"" and name[-1:] == name[:1]
    is_plain = _SPELLING.sub("", name).isprintable() and name == name.strip() and not (name and looks_quoted)
    return name if is_plain and _written(name, encoding) == name else _written(repr(name), encoding)


def ellipsis(encoding: str) -> str:
    return "\u2026" if _written("\u2026", encoding) == "\u2026" else "..."


def _written(text: str, encoding: str) -> str:
    return text.encode(encoding, "backslashreplace").decode(encoding)


def isolated(text: str) -> str:
    """Right-to-left text gets an invisible mark on each side, or it would draw the figures beside it into its order."""
    if text.isascii() or not any(unicodedata.bidirectional(letter) in ("R", "AL", "AN") for letter in text):
        return text
    return f"{LEFT_TO_RIGHT_MARK}{text}{LEFT_TO_RIGHT_MARK}"


def shown(name: str) -> str:
    """A whole name, fit to stand in a line of text."""
    return isolated(escaped(name))


def width(text: str) -> int:
    """The cells that a terminal gives to printable text.

    >>> width("tent"), width("登山靴"), width("zoe\\u0308")
    (4, 6, 3)
    """
    return len(text) if text.isascii() else sum(map(_cells, text))


def _cells(letter: str) -> int:
    joins_hangul = "\u1160" <= letter <= "\u11ff"
    if joins_hangul or unicodedata.category(letter) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(letter) in ("W", "F") else 1


def labels(names: Iterable[str], most: int, encoding: str = "utf-8") -> dict[str, str]:
    """name -> an escaped label of at most `most` cells. No two are alike: a name that needs more is left whole.

    >>> list(labels(["Acme Outdoor Holdings, Brand campaign", "Acme Outdoor Holdings, Generic campaign"], 24).values())
    ['Acme O…Brand campaign', 'Acme O…Generic campaign']
    """
    whole, mark = {name: escaped(name, encoding) for name in names}, ellipsis(encoding)
    label = {name: _ends(text, most, mark) for name, text in whole.items()}
    groups: dict[str, list[str]] = {}
    for name, text in label.items():
        groups.setdefault(text, []).append(name)
    for group in groups.values():
        if len(group) > 1:
            texts = sorted(whole[name] for name in group)  # the first and the last have least in common
            same = sum(1 for _ in takewhile(bool, map(eq, texts[0], texts[-1])))
            label |= {name: _from_difference(whole[name], same, most, mark) for name in group}
    while len(uses := Counter(label.values())) < len(label):
        label = {name: text if uses[text] == 1 else whole[name] for name, text in label.items()}
    return label


def _ends(text: str, most: int, mark: str) -> str:
    """The start and the end. The end keeps only whole words, so that two labels never differ by a scrap of one."""
    if width(text) <= most:
        return text
    tail = _fitting(text[::-1], (most - len(mark)) // 2)[::-1]
    if text[-len(tail) - 1] != " ":
        tail = tail.partition(" ")[2] or tail
    return _fitting(text, most - len(mark) - width(tail)).rstrip() + mark + tail


def _from_difference(text: str, same: int, most: int, mark: str) -> str:
    """The start, and then the word in which the text parts from those with the `same` first characters."""
    if width(text) <= most:
        return text
    head = _fitting(text, most // 4)
    near = max(0, same - most // 8)
    rest = text[max(near, text.rfind(" ", near, same) + 1) :]
    start = head.rstrip() + mark
    if width(start + rest) > most:
        rest = _fitting(rest, most - width(start) - len(mark)).rstrip() + mark
    return start + rest


def _fitting(text: str, most: int) -> str:
    """The longest start of `text` that fits in `most` cells."""
    for k, letter in enumerate(text):
        if (most := most - _cells(letter)) < 0:
            return text[:k]
    return text
