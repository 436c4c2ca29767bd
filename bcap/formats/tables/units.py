"""The currency and the scale that a header, a cell's format or a remark states."""

# ruff: noqa: RUF001

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from bcap.formats.tables.words import folded, vocabulary

COMMON_CODES = "USD EUR GBP JPY CHF CAD AUD NZD CNY INR KRW SEK NOK DKK PLN CZK HUF BRL MXN ZAR RUB SGD HKD"
# These count only in capitals, since some are also words.
CODES = f"""{COMMON_CODES} AED ARS BDT BGN BHD BOB BTC CLP CNH COP CRC DOP DZD EGP ETB GEL GHS GTQ HRK IDR ILS IQD IRR
ISK JOD KES KWD KZT LKR MAD MYR NGN NPR OMR PEN PHP PKR QAR RON RSD SAR THB TND TRY TWD TZS UAH UGX UYU VND XAF XOF"""
_SIGNS = {  # the currencies that each may mean
    "$ dollar dollars": "USD CAD AUD NZD SGD HKD MXN TWD ARS CLP COP UYU DOP",
    "peso pesos": "MXN ARS CLP COP UYU DOP PHP",
    "us$": "USD",
    "c$ ca$ can$": "CAD",
    "a$ au$": "AUD",
    "nz$": "NZD",
    "hk$": "HKD",
    "s$ sg$": "SGD",
    "mx$": "MXN",
    "nt$": "TWD",
    "r$ reais": "BRL",
    "€ euro euros евро": "EUR",
    "£ pound pounds sterling pence": "GBP EGP",
    "¥": "JPY CNY CNH",
    "yen 円 jp¥": "JPY",
    "yuan rmb 元 cn¥": "CNY CNH TWD",
    "₩ won 원": "KRW",
    "₹ rs rupee rupees paise": "INR PKR LKR NPR",
    "₽ руб рублей rubles roubles": "RUB",
    "kr kronor kroner": "SEK NOK DKK ISK",
    "fr sfr franc francs franken": "CHF XAF XOF",
    "zł": "PLN",
    "kc": "CZK",
    "ft": "HUF",
    "₺ tl lira": "TRY",
    "₪": "ILS",
    "₴ грн": "UAH",
    "₫": "VND",
    "฿": "THB",
    "₱": "PHP",
    "₦": "NGN",
    "rp": "IDR",
}
_CURRENCIES = {sign: frozenset(codes.split()) for signs, codes in _SIGNS.items() for sign in signs.split()}
_SCALES = {
    Fraction(1, 10**6): "micro, micros",
    Fraction(1, 100): "cent, cents, ct, cts, ¢, c, p, pence, pennies, centimes, centavos, céntimos, paise, öre, коп",
    Fraction(10): "tens",
    Fraction(12): "dozen, dozens, doz",
    Fraction(100): "hundred, hundreds",
    Fraction(10**3): """k, thousand, thousands, thou, ths, grand, tsd, tausend, mille, milliers, mil, miles, milhares,
        migliaia, duizend, tusen, tys, tis, тыс, тис, 千, 천, tkr""",
    Fraction(10**4): "万, 萬, 만",
    Fraction(10**5): "lakh, lakhs, lac, lacs",
    Fraction(10**6): """m, mm, mn, mln, mio, mill, million, millions, millionen, millones, milhões, milioni, miljoen,
        млн, 百万, 백만, mkr""",
    Fraction(10**7): "crore, crores, cr, 千万",
    Fraction(10**8): "億, 亿, 억",
    Fraction(10**9): "b, bn, billion, billions, mrd, mld, milliarden, milliards, млрд",
}
_SCALE_OF = {word: scale for scale, words in _SCALES.items() for word in vocabulary(words)}
_PER = ("per", "/", "pro", "par", "por", "je", "за")
_ALSO_MEASURES = ("pound", "pounds", "ft", "ct")  # as in `$ per pound`
# These say what a figure is, and not what it is counted in.
_NEUTRAL = vocabulary(
    """in, of, en, em, w, в, a, an, the, x, s, us, max, maximum, min, total, daily, day, weekly, week, monthly, month,
    yearly, year, annual, mo, wk, yr, fy, q, lifetime, each, ea, unit, units, item, items, lot, lots, piece, pieces,
    pcs, click, clicks, cpc, impression, impressions, bidder, bid, budget, price, stock, qty, quantity, amount,
    optional, required, available, limit, cap, new, current, final, est, estimated, approx, no, number, count"""
)
_TOKEN = re.compile(
    r"\b[ckm]?m[23]\b|\b[a-z]{1,3}[$¥]|百万|千万|백만|[千万萬億亿円元천만억원]|[^\W\d_千万萬億亿円元]+"
    r"|1e\d\b|\d+(?:[,.' ]\d{3})*(?:\^\d)?|\S"
)
_BEFORE_A_UNIT = re.compile(r"\b(in|en|currency( code)?|units?)\b:?|[(\[]|(?=[$€£'\u2019] ?000)", re.IGNORECASE)


class Unit(NamedTuple):
    currencies: tuple[frozenset[str], ...] = ()  # for each sign or code, what it may mean
    scale: Fraction | None = None  # 1000 for thousands
    per: int = 1  # how many units of stock a price is for
    other: frozenset[str] = frozenset()  # words that may name some other unit


@lru_cache(maxsize=1000)
def unit_of(text: str) -> Unit:
    """
    >>> unit_of("EUR '000").scale, unit_of("$ per 1,000").per, unit_of("cases").other
    (Fraction(1000, 1), 1000, frozenset({'cases'}))
    """
    codes = {code.lower() for code in {*re.findall("[A-Z]{3}(?![A-Z])", text)} & {*CODES.split()}}
    codes.update(COMMON_CODES.lower().split())
    currencies, other, scale, per, is_rate = [], set(), None, 1, False
    for before, token in pairwise(["", *_tokens(text, codes)]):
        factor, currency = _factor(token), frozenset([token.upper()]) if token in codes else _currency(token)
        if before in _PER and token in _ALSO_MEASURES:
            factor = currency = None
        if currency:
            currencies.append(currency)
        if token in _PER:
            is_rate = True
        elif token in ("cpm", "ecpm", "tkp") or (is_rate and token == "m"):
            per = 1000
        elif factor and is_rate and factor >= 1:
            per = int(factor)
        elif factor:
            scale = factor * (scale or 1)
        elif not currency and (token[0].isalpha() or token == "%") and token not in _NEUTRAL:
            other.add(token.removesuffix("s") if is_rate else token)
    return Unit(tuple(currencies), scale, per, frozenset(other))


def _tokens(text: str, codes: set[str]) -> list[str]:
    tokens = []
    plain = folded(re.sub("10([³⁶⁹])", r"10^\1", text)).replace("\u2019", "'")
    for token in _TOKEN.findall(re.sub(r"\bp\. ?[am]\b", "", plain)):  # p.a. and p.m. are no pence
        if token[0] in "ktm" and token not in _CURRENCIES and (token[1:] in codes or token[1:] in ("$", "¥")):
            tokens += ["m" if token[0] == "m" else "k", token[1:]]  # kEUR, TEUR, M$
        elif token[:3] in codes and token[3:] in _SCALE_OF:
            tokens += [token[:3], token[3:]]
        else:
            tokens.append(token)
    return ["k" if pair == ("t", "€") else pair[0] for pair in zip(tokens, [*tokens[1:], ""], strict=False)]


def _currency(token: str) -> frozenset[str] | None:
    if token not in _CURRENCIES and (token[-1] in "$¥" or "\u20a0" <= token <= "\u20c0"):
        return frozenset([token])
    return _CURRENCIES.get(token)


def _factor(token: str) -> Fraction | None:
    if power := re.fullmatch(r"(?:10\^|1e)(\d)", token):
        return Fraction(10 ** int(power[1]))
    if zeros := re.fullmatch("1(0{1,12})|(0{3,12})", re.sub("[,.' ]", "", token)):
        return Fraction(10 ** len(zeros[1] or zeros[2]))
    return _SCALE_OF.get(token)


def bracketed(header: str) -> str:
    return " ".join(re.findall(r"[(\[\uff08【]([^)\]\uff09】]*)", header))


@lru_cache(maxsize=1000)
def header_unit(header: str) -> Unit:
    """Any word in brackets may be a unit. Outside them, only those that bcap knows are."""
    if bracketed(header) in ("b", "B"):  # a symbol for the bid or the budget; billions stand beside their currency
        return Unit(unit_of(header).currencies, other=frozenset("b"))
    whole = unit_of(re.sub(r"(?<![^\W_])[A-Za-z]$", lambda last: last[0] * (last[0] in "kKM"), header))
    return whole._replace(other=unit_of(bracketed(header)).other | (whole.other & {"%"}))


def unit_beside(name: str) -> Unit | None:
    """That of the bids in `tent ($000)`. Most brackets describe the item: `rope (ft)`, `voucher (€50)`."""
    unit = unit_of(text := bracketed(name))
    is_description = unit.other or re.search(r"[1-9]", text) or text.rstrip("s") in _ALSO_MEASURES
    return unit if (unit.currencies or unit.per == 1000) and not is_description else None


def is_only_a_unit(text: str) -> bool:
    unit = unit_of(text)
    return not unit.other and unit != Unit() and not re.search(r"\d", re.sub(r"1?[,.' ]?000s?|100", "", text))


def units_in_prose(text: str) -> Iterator[Unit]:
    """
    >>> [unit.scale for unit in units_in_prose("Lots that ann won in a day (budgets in thousands of EUR)")]
    [Fraction(1000, 1)]
    """
    for found in _BEFORE_A_UNIT.finditer(text):
        words = takewhile(_may_be_in_a_unit, re.split(r"[;)\]]", text[found.end() :])[0].split())
        if (unit := unit_of(" ".join(words))).currencies or unit.scale:
            yield unit


def _may_be_in_a_unit(word: str) -> bool:
    """In prose, `m` is only a letter, 100 only a number, and Sterling may be a town."""
    is_bare = re.fullmatch(r"(?i)([a-z]{1,2}|won|sterling|franken|lira|mill?|mille|miles)\W*|[1-9][\d,.]*", word)
    return word.lower() in ("of", "de", "us", "us$") or (not is_bare and is_only_a_unit(word))
