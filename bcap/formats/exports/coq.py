"""An auction and its certificate as one Coq file, whose theorem is closed by running the proved checker.

The file carries the checker and its proof, so `coqc FILE.v` needs nothing else. Bidders and items are
numbered from 1. Their names go in only as string literals, which the theorem does not use.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import verification
from reference.auction import Auction
from reference.errors import InputError
from verification.certificate import Award, Branch, Certificate, Duals, Node, Number

LIBRARY = ("Auction", "Sums", "Bounds", "Checker")
_SAME_LINE = "; "
_PIECE = 200
_THEOREM = """
Theorem certified : valid the_auction the_certificate.
Proof. apply check_sound; vm_cast_no_check (eq_refl true). Qed.

Print Assumptions certified.
"""


def coq_text(auction: Auction, certificate: Certificate) -> Iterator[str]:
    for module in LIBRARY:
        source = (Path(verification.__file__).parent / "coq" / f"{module}.v").read_text(encoding="utf-8")
        yield re.sub(r"^From Bcap Require .*\n", "", source, flags=re.MULTILINE) + "\n"
    yield "(** * The auction and its certificate *)\n\nFrom Coq Require String.\nImport ListNotations.\n\n"
    yield "Module Names.\nImport String.\n"
    for kind, names in ("bidders", auction.bidders), ("items", auction.items):
        yield f"Definition {kind} : list string := {_list(map(_string, names))}%string.\n"
    yield "End Names.\n\n"
    yield from coq_definitions(auction, certificate)
    yield _THEOREM


def coq_definitions(auction: Auction, certificate: Certificate) -> Iterator[str]:
    """`the_auction` and `the_certificate`, which need not be valid."""
    bidder = {name: f"{i}%positive" for i, name in enumerate(auction.bidders, 1)}
    item = {name: f"{j}%positive" for j, name in enumerate(auction.items, 1)}

    def table(ids: Mapping[str, str], values: Iterable[tuple[str, str]], otherwise: str) -> str:
        return f"(table {_list(f'({ids[name]}, {value})' for name, value in values)} {otherwise})"

    def money(ids: Mapping[str, str], values: Mapping[str, Number | None], otherwise: str = "(fun _ => 0)") -> str:
        return table(ids, ((name, _rational(v)) for name, v in values.items() if v is not None), otherwise)

    def matrix(entries: Iterable[tuple[str, str, str]], zero: str) -> str:
        rows: dict[str, list[str]] = {}
        for i, j, value in entries:
            rows.setdefault(bidder[i], []).append(f"({item[j]}, {value})")
        return f"matrix {_list(f'({i}, {_list(row, _SAME_LINE)})' for i, row in rows.items())} {zero}"

    def awards(allocation: Sequence[Award]) -> str:
        return matrix(((i, j, _rational(quantity)) for i, j, quantity in allocation), "0")

    def node(entry: Node) -> str:
        if not isinstance(entry, Branch | Duals) or (isinstance(entry, Duals) and None in entry.bidders.values()):
            raise InputError("export: the Coq checker reads only splits and leaves with duals")
        if isinstance(entry, Duals):
            return f"Leaf {money(bidder, entry.bidders, 'root_a')} {money(item, entry.items, 'root_r')}"
        return f"Split {bidder[entry.bidder]} {item[entry.item]} {_rational(entry.at_most)} {_rational(entry.at_least)}"

    bids = list(auction.bids())
    yield f"""Definition the_auction : auction := {{|
  bidders := {_list(bidder.values(), _SAME_LINE)};
  items := {_list(item.values(), _SAME_LINE)};
  budget := {money(bidder, dict(zip(auction.bidders, auction.budgets, strict=True)))};
  stock := {table(item, zip(auction.items, map(_integer, auction.stock), strict=True), "(fun _ => 0%Z)")};
  price := {matrix(((bid.bidder, bid.item, _rational(bid.price)) for bid in bids), "0")};
  cap := {matrix(((bid.bidder, bid.item, _integer(bid.cap)) for bid in bids), "0%Z")} |}}.

Definition root_a := {money(bidder, certificate.duals.bidders)}.
Definition root_r := {money(item, certificate.duals.items)}.

Definition the_certificate : certificate := {{|
  earned := {_rational(certificate.revenue)};
  upper_bound := {_rational(certificate.upper_bound)};
  lp_bound := {_rational(certificate.lp_bound)};
  grid := {"None" if certificate.grid is None else f"Some {_rational(certificate.grid)}"};
  quantity := {awards(certificate.allocation)};
  paid := {money(bidder, certificate.payments)};
  dual_a := root_a;
  dual_r := root_r;
  lp_solution := {awards(certificate.lp_solution)};
  tree := {_list(map(node, certificate.tree))} |}}.
"""


def _list(entries: Iterable[str], separator: str = ";\n    ") -> str:
    """Coq's parser recurses along a list, so a long one is written in pieces."""
    listed = list(entries)
    if len(listed) <= _PIECE:
        return f"[{separator.join(listed)}]"
    pieces = (_list(listed[k : k + _PIECE], separator) for k in range(0, len(listed), _PIECE))
    return f"(List.concat {_list(pieces)})"


def _integer(number: int) -> str:
    return f"({_numeral(number)})%Z"


def _rational(number: Number) -> str:
    return f"({_numeral(number.numerator)} # {_numeral(number.denominator)})"


def _numeral(number: int) -> str:
    """Coq reads long numerals much faster in hexadecimal."""
    return str(number) if abs(number) < 10**40 else hex(number)


def _string(name: str) -> str:
    """The name in JSON's ASCII escapes. Within a Coq string only the quote is special, and it is doubled."""
    return '"' + json.dumps(name)[1:-1].replace('"', '""') + '"'
