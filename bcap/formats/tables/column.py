"""One column's cells. Most columns hold only plain text, which spares them the rules for each cell."""

import re
from functools import cached_property

from bcap.formats.tables.names import visible

_PLAIN_NUMBERS = re.compile(r"(?:(?:\d++(?:\.\d++)?+)?+\|)*+", re.ASCII)


class Column:
    def __init__(self, cells: list[object]) -> None:
        """A cell with nothing to see becomes ""."""
        self.cells, self.distinct = cells, dict.fromkeys(cells)
        self.texts = [cell for cell in self.distinct if isinstance(cell, str)]
        self.joined = "|".join([*self.texts, ""])
        self.is_plain = len(self.texts) == len(self.distinct) and self.joined.isascii() and self.joined.isprintable()
        if self.is_plain:
            unseen = set(filter(str.isspace, self.texts))
        else:
            unseen = {text for text in self.texts if text and not visible(text)}
        if unseen:
            self.cells = ["" if cell in unseen else cell for cell in cells]
            self.distinct = dict.fromkeys(self.cells)
            self.texts = [cell for cell in self.distinct if isinstance(cell, str)]

    @cached_property
    def has_plain_numbers(self) -> bool:
        """Whether each cell is blank, or like 12 or 0.5."""
        has_no_bar = self.joined.count("|") == len(self.texts)
        return self.is_plain and has_no_bar and bool(_PLAIN_NUMBERS.fullmatch(self.joined))
