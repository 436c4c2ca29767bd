"""An auction and its certificate as one Coq file, whose theorem is closed by running the proved checker.

The file carries the checker and its proof, so `coqc FILE.v` needs nothing else. Bidders and items are
numbered from 1. Their names go in only as string literals, which the theorem does not use.
"""

import json
from collections.abc import Iterator, Mapping, Sequence

from reference.auction import Auction
from verification.certificate import Certificate, Number
from verification.proved.library import LIBRARY, joined
from verification.proved.terms import Terms

_PIECE = 200  # entries: Coq recurses along a list, so a long one is written in pieces
_LINE = 100  # characters: a shorter list stays on one line
_DECIMAL_BELOW = 10**40  # Coq reads long numerals much faster in hexadecimal

ENTRIES = """(** Numbers stay in digits until the checker runs, and entries have their types given.
    Coq reads these much faster than binary numbers and bare pairs. *)
Definition digits := Number.int.
Bind Scope dec_int_scope with digits.
Definition whole (n : digits) : Z := Z.of_num_int n.
Definition numbered (k : digits) : id := Z.to_pos (whole k).
Definition ratio (top bottom : digits) : Q := whole top # Z.to_pos (whole bottom).
Definition figure (k : digits) (v : Q) := (numbered k, v).
Definition stock_of (j n : digits) := (numbered j, whole n).
Definition bid_on (j : digits) (price : Q) (cap : digits) := (numbered j, (price, whole cap)).
Definition dual_for (i : digits) (a : option Q) := (numbered i, a).
Definition row_of {T} (i : digits) (row : list T) := (numbered i, row).
Definition split_on (i j : digits) (at_most at_least : Q) := Split (numbered i) (numbered j) at_most at_least.

"""
_THEOREM = """
Theorem certified : valid the_auction the_certificate.
Proof. apply check_sound; vm_cast_no_check (eq_refl (Done tt)). Qed.

Print Assumptions certified.
"""


def coq_text(auction: Auction, certificate: Certificate) -> Iterator[str]:
    yield joined(LIBRARY)
    yield "(** * The auction and its certificate *)\n\nFrom Coq Require String.\n\n"
    yield "Module Names.\nImport String.\n"
    for kind, names in ("bidders", auction.bidders), ("items", auction.items):
        yield f"Definition {kind} : list string := {_Gallina().listed(list(map(_string, names)))}%string.\n"
    yield "End Names.\n\n"
    yield ENTRIES
    yield from coq_definitions(auction, certificate)
    yield _THEOREM


def coq_definitions(auction: Auction, certificate: Certificate) -> Iterator[str]:
    """`the_listing`, `the_auction` and `the_certificate`, which need not be valid."""
    terms = Terms(auction, _Gallina())
    yield _record("listing", terms.listing())
    yield "Definition the_auction : auction := auction_of the_listing.\n\n"
    yield _record("certificate", terms.certificate(certificate))


def _record(kind: str, fields: Mapping[str, str]) -> str:
    body = ";\n".join(f"  {name} := {value}" for name, value in fields.items())
    return f"Definition the_{kind} : {kind} := {{|\n{body} |}}.\n\n"


class _Gallina:
    """The notation of Coq itself."""

    def integer(self, value: int) -> str:
        text = str(value) if abs(value) < _DECIMAL_BELOW else hex(value)
        return f"({text})" if value < 0 else text

    def rational(self, value: Number) -> str:
        return self.applied("ratio", self.integer(value.numerator), self.integer(value.denominator))

    def listed(self, entries: Sequence[str]) -> str:
        if len(entries) > _PIECE:
            pieces = [self.listed(entries[k : k + _PIECE]) for k in range(0, len(entries), _PIECE)]
            return f"(List.concat {self.listed(pieces)})"
        separator = "; " if sum(map(len, entries)) < _LINE else ";\n    "
        return f"[{separator.join(entries)}]"

    def applied(self, constructor: str, *arguments: str) -> str:
        return f"({constructor} {' '.join(arguments)})" if arguments else constructor


def _string(name: str) -> str:
    """The name in JSON's ASCII escapes. Within a Coq string only the quote is special, and it is doubled."""
    return '"' + json.dumps(name)[1:-1].replace('"', '""') + '"'
