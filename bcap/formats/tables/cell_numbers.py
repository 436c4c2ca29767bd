"""Numbers as people type them in tables: currency signs, thousands separators, either decimal mark."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from reference.errors import InputError
from verification.numerals import brief

_CODES = "USD EUR GBP JPY CHF CAD AUD NZD CNY INR KRW SEK NOK DKK PLN CZK HUF BRL MXN ZAR RUB SGD HKD"
_CURRENCY = rf"(?:[A-Z]{{0,2}}[$£¥\u20a0-\u20c0]|{'|'.join(_CODES.split())}|kr\.?|zł|Kč|Ft|Fr\.|Rs\.?|円|元)"
_AMOUNT = re.compile(rf"([+-]?) ?({_CURRENCY})? ?([+-]?)(.*?) ?({_CURRENCY})?", re.DOTALL)


def _grammar(mark: str, grouping: str) -> re.Pattern[str]:
    # Groups of three, or the Indian 12,34,567. One separator is used throughout.
    grouped = rf"[1-9]\d{{0,2}}(?P<s>[{grouping} '\u2019])(?:(?:\d{{3}}(?P=s))*|(?:\d\d(?P=s))*)\d{{3}}"
    return re.compile(
        rf"(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<part>\d*))?(?P<tail>[eE][+-]?\d+| ?/ ?\d+)?",
        re.ASCII,
    )


_GRAMMARS = {"point": _grammar(".", ","), "comma": _grammar(",", ".")}


class Typed(NamedTuple):
    readings: Mapping[str, str]  # decimal mark -> the plain numeral that the text then means
    currency: str | None


def interpret(text: str) -> Typed:
    """
    >>> interpret("$1,234.50").readings, interpret("1,234").readings
    ({'point': '1234.50'}, {'point': '1234', 'comma': '1.234'})
    """
    # Only widths and spaces are folded; NFKC on the whole text would turn 10 squared into 102.
    tidy = "".join(unicodedata.normalize("NFKC", c) if c.isspace() or c >= "\uff00" else c for c in text)
    tidy = " ".join(tidy.replace("\u2212", "-").split())
    if tidy.startswith("(") and tidy.endswith(")"):
        tidy = "-" + tidy[1:-1]
    amount = _AMOUNT.fullmatch(tidy)
    readings = {}
    if amount:
        outer_sign, before, inner_sign, digits, after = amount.groups("")
        sign = outer_sign + inner_sign
        if (before or after) and sign == "-" and not digits:  # the accounting format's zero
            sign, digits = "", "0"
        for mark, grammar in _GRAMMARS.items():
            if found := grammar.fullmatch(digits):
                part = f".{found['part']}" if found["part"] else ""
                readings[mark] = sign + re.sub(r"\D", "", found["whole"]) + part + (found["tail"] or "")
        if readings:
            return Typed(readings, before or after or None)
    raise InputError(f"{brief(text)!r} is not a number")


def plain_numerals(places: Mapping[str, str], mark: str | None, separator: str) -> dict[str, str]:
    """The plain numeral for each text in one table. `places` says where each first stands.

    The table has one decimal mark: `mark` if given, or else the one that some of its numbers require.
    """
    typed = {}
    for text, place in places.items():
        try:
            typed[text] = interpret(text)
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    currencies = {number.currency: text for text, number in reversed(typed.items()) if number.currency}
    if len(currencies) > 1:
        one, other = list(currencies.values())[:2]
        raise InputError(f"{places[one]}: {one!r} is in another currency than {other!r} ({places[other]})")

    reason = "--decimal"
    witness = next((text for text, number in typed.items() if len(number.readings) == 1), None)
    if mark is None and witness is not None:
        mark, reason = next(iter(typed[witness].readings)), f"{brief(witness)!r} ({places[witness]})"
    numerals = {}
    for text, (readings, _) in typed.items():
        # Between commas, 1.234 is what every program writes for a decimal.
        is_clear = len(set(readings.values())) == 1 or (separator == "," and "," not in text)
        if mark is None and not is_clear:
            raise InputError(
                f"{places[text]}: {text!r} is ambiguous: {' or '.join(readings.values())}; "
                "give --decimal point or --decimal comma"
            )
        if (mark or "point") not in readings:
            raise InputError(f"{places[text]}: {brief(text)!r} does not fit the decimal {mark} of {reason}")
        numerals[text] = readings[mark or "point"]
    return numerals
