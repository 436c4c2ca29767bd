"""The algebra of proofs.md, checked by SymPy on symbols.

An identity holds if its two sides cancel. An inequality is an identity between what should be non-negative
and a sum of terms that SymPy can see to be so, from the signs of the symbols alone.
The path identities run the solver's own functions, for every path of up to `MAX_BIDDERS` bidders.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from sympy import Symbol, cancel, expand, prod, sqrt, symbols, sympify, together

from reference.ratios import effective_bid, exchange_ratio, purchase_rates, substitution_rates

Expression = Any
MAX_BIDDERS = 6
P = (3 - sqrt(5)) / 2
PHI = (1 + sqrt(5)) / 2


class Identity(NamedTuple):
    claim: str
    left: Expression
    right: Expression

    def holds(self) -> bool:
        numerator, _ = together(sympify(self.left - self.right)).as_numer_denom()
        return bool(expand(numerator) == 0)


class Inequality(NamedTuple):
    claim: str
    surplus: Expression
    terms: Sequence[Expression]

    def holds(self) -> bool:
        visible = all(sympify(term).is_nonnegative for term in self.terms)
        return visible and Identity(self.claim, self.surplus, sum(self.terms)).holds()


Lemma = Identity | Inequality


def identities_of_p() -> Iterator[Lemma]:
    budget, v = symbols("D v")
    yield Identity("1/(1 - p) = 2 - p", 1 / (1 - P), 2 - P)
    yield Identity("2 - p = phi", 2 - P, PHI)
    yield Identity("p = (1 - p)^2", P, (1 - P) ** 2)
    yield Inequality("0 < p < 1", P * (1 - P), [sqrt(5) - 2])
    yield Identity(
        "the rational test for v <= pD",
        (3 * budget - 2 * v) ** 2 - 5 * budget**2,
        4 * (P * budget - v) * ((3 - P) * budget - v),
    )


def _prices(edges: int) -> list[Expression]:
    return [Symbol(f"b{k}", positive=True) for k in range(edges)]


def path_ratios() -> Iterator[Lemma]:
    for k in range(1, MAX_BIDDERS + 1):
        b = _prices(2 * k - 1)
        e_k = prod(b[1::2]) / prod(b[:-1:2])
        yield Identity(f"effective bid = b_kk / e_k, k = {k}", effective_bid(b), b[-1] / e_k)
        b = _prices(2 * k)  # as a cycle, or as a path between two items
        yield Identity(f"b^Q b^T = b_ji b_kl, k = {k}", effective_bid(b[1:]) * effective_bid(b[-2::-1]), b[0] * b[-1])
    for k in range(2, MAX_BIDDERS + 1):
        b = _prices(2 * k - 2)
        yield Identity(f"e(P) e(reverse P) = 1, k = {k}", exchange_ratio(b) * exchange_ratio(b[::-1]), 1)
        for middle in range(2, len(b), 2):
            halves = exchange_ratio(b[:middle]) * exchange_ratio(b[middle:])
            yield Identity(f"e(i, k) = e(i, j) e(j, k), k = {k}, j = {middle // 2 + 1}", exchange_ratio(b), halves)


def _inner_vertices(
    name: str, b: Sequence[Expression], rates: Sequence[Expression], first_item: int
) -> Iterator[Lemma]:
    """Vertex v of the path lies between edges v - 1 and v."""
    for v in range(1, len(b)):
        if v % 2 == first_item:
            yield Identity(f"{name}: inner item {v} sells as much", rates[v - 1] + rates[v], 0)
        else:
            yield Identity(f"{name}: inner bidder {v} spends as much", b[v - 1] * rates[v - 1] + b[v] * rates[v], 0)


def conservation() -> Iterator[Lemma]:
    for k in range(1, MAX_BIDDERS + 1):
        name, b = f"indirect purchase, k = {k}", _prices(2 * k - 1)
        rates = purchase_rates(b)
        yield from _inner_vertices(name, b, rates, first_item=1)
        yield Identity(f"{name}: the buyer spends 1", b[0] * rates[0], 1)
        yield Inequality(f"{name}: the last item sells more", rates[-1], [cancel(1 / effective_bid(b))])

        name, b = f"item exchange and cycle elimination, k = {k}", _prices(2 * k)
        # The last price is chosen so that b^Q = b_ji (1 + t), which is the condition for going this way.
        t = Symbol("t", nonnegative=True)
        b[-1] = cancel(b[0] * (1 + t) * b[-1] / effective_bid(b[1:]))
        rates = substitution_rates(b)
        yield from _inner_vertices(name, b, rates, first_item=0)
        yield Inequality(f"{name}: the two ends together sell no more", -rates[0] - rates[-1], [t / (b[0] * (1 + t))])

    for k in range(2, MAX_BIDDERS + 1):
        name, b = f"bidder exchange, k = {k}", _prices(2 * k - 2)
        rates = purchase_rates(b)
        yield from _inner_vertices(name, b, rates, first_item=1)
        yield Identity(f"{name}: spend rises by 1 - e(P)", b[0] * rates[0] + b[-1] * rates[-1], 1 - exchange_ratio(b))


def theorem_2() -> Iterator[Lemma]:
    budget, d, s, c, delta, t = symbols("D d s c delta t", nonnegative=True)
    spend, stake = budget + d, P * budget - s
    yield Inequality("case 1: marking keeps the potential", PHI * (spend - stake) - spend, [PHI * s, PHI * P * d])
    yield Inequality("case 2: the push keeps the potential", delta - delta / (1 + t), [delta * t / (1 + t)])
    stake, price = P * budget + s, budget - c
    yield Inequality("case 2: the discount suffices", (2 - P) * budget - (budget - stake + price), [s, c])


def theorem_3() -> Iterator[Lemma]:
    budget, spend, s = symbols("D S s", nonnegative=True)
    yield Identity("a marked bidder pays 1/phi of its term", PHI * spend, spend / (1 - P))
    yield Inequality("so does an unmarked one within its budget", PHI * spend - spend, [(1 - P) * spend])
    yield Inequality("and one with a discount", PHI * budget - (budget + (1 - P) * budget - s), [s])


def dual_bound() -> Iterator[Lemma]:
    a, u, low, s, t, g = symbols("a u L s t g", nonnegative=True)  # u stands for 1 - a
    yield Inequality("min(D, S) <= aD + (1 - a)S, where D <= S", (1 - u) * low + u * (low + s) - low, [u * s])
    yield Inequality("min(D, S) <= aD + (1 - a)S, where S <= D", a * (low + s) + (1 - a) * low - low, [a * s])
    yield Inequality("x g <= high g, where g >= 0", (low + s + t) * g - (low + s) * g, [t * g])
    yield Inequality("x g <= low g, where g <= 0", low * -g - (low + s) * -g, [s * g])


def chord_rounding() -> Iterator[Lemma]:
    low, s, t, extra = symbols("L s t extra", nonnegative=True)
    h, gap = symbols("h gap", positive=True)

    def chord(budget: Expression, high: Expression, value: Expression) -> Expression:
        return low + (budget - low) * (value - low) / (high - low)

    # Only L < D < H needs proof; elsewhere the chord is the payment itself.
    value, budget, width = low + s, low + s + gap, s + gap + h
    yield Inequality(
        "below the budget, the payment is above the chord",
        value - chord(budget, budget + h, value),
        [s * h / width],
    )
    yield Inequality(
        "beyond the budget, the payment is above the chord",
        low + gap - chord(low + gap, low + gap + h + t, low + gap + h),
        [gap * t / (gap + h + t)],
    )
    value, budget, width = low + gap, low + gap + t, gap + t + h
    beta = width / budget + extra
    square = (gap + t - h) ** 2
    yield Inequality(
        "the chord keeps 1 - beta/4 of the value",
        chord(budget, budget + h, value) - (1 - beta / 4) * value,
        [value * square / (4 * budget * width), h * low * t / (budget * width), extra * value / 4],
    )


def reduction_gap() -> Iterator[Lemma]:
    n, m = symbols("n m", positive=True)
    yield Identity("the gap", (2 * n + 1) / (2 * n + (m - 1) / m), 1 + 1 / (m * (2 * n + 1) - 1))


GROUPS: Sequence[Callable[[], Iterator[Lemma]]] = (
    identities_of_p,
    path_ratios,
    conservation,
    theorem_2,
    theorem_3,
    dual_bound,
    chord_rounding,
    reduction_gap,
)
