"""Solving, certifying and checking. docs/api.md has examples."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from bcap.clock import Clock, Progress, Seconds
from bcap.files import FilePath, write_text
from bcap.formats.allocation import awards_from_objects
from bcap.formats.auction_json import auction_from_dict
from bcap.formats.coq import coq_text
from bcap.formats.model import Model, lp_text, mps_text
from bcap.formats.vipr import vipr_text
from bcap.result import Result
from bcap.solver import METHODS, Run
from bcap.storage import load_allocation, load_auction, load_certificate
from reference.auction import Auction
from reference.errors import InputError
from verification import checker
from verification.certificate import Award, Certificate

AuctionLike = Auction | Mapping[str, Any] | FilePath
CertificateLike = Certificate | Result | FilePath
AllocationLike = Mapping[Any, Any] | Iterable[Any] | CertificateLike

_MODELS = {"lp": lp_text, "mps": mps_text}
_PROOFS = {"vipr": vipr_text, "coq": coq_text}


def solve(
    auction: AuctionLike,
    method: str = "best",
    *,
    time_limit: Seconds | None = None,
    warm_start: bool = True,
    monitor: bool = True,
    explain: bool = False,
    progress: Progress | None = None,
) -> Result:
    """Allocate the items, and prove how good the allocation is.

    `method` is "paper" (Fig. 1), "chord", "best" or "optimal". `time_limit`, in seconds, ends the search of
    the last two; LP1 and the roundings always finish. `warm_start=False` keeps floats out of the run, and
    `explain=True` keeps a `trace` of Fig. 1. `progress` is called with a line of text now and then.
    """
    if method not in METHODS:
        raise InputError(f"method: {method!r} is not one of {', '.join(METHODS)}")
    clock = Clock(time_limit, progress)
    run = Run(as_auction(auction), clock, warm_start)
    run.allocate(method, monitor, explain)
    return run.certified(method, run.quantities)


def certify(
    auction: AuctionLike,
    allocation: AllocationLike,
    *,
    prove: bool = False,
    time_limit: Seconds | None = None,
    warm_start: bool = True,
    progress: Progress | None = None,
) -> Result:
    """Prove what someone's allocation earns and how far from the best it can be, or raise `Rejected`.

    With `prove`, branch and bound tightens the bound. An allocation that it finds to earn more is returned
    as `certificate.better`.
    """
    clock = Clock(time_limit, progress)
    auction = as_auction(auction)
    if isinstance(allocation, str | os.PathLike):
        allocation = load_allocation(auction, allocation)
    elif isinstance(allocation, Result | Certificate):
        allocation = as_certificate(allocation).allocation
    quantities = _feasible_quantities(auction, awards_from_objects(allocation))
    run = Run(auction, clock, warm_start)
    run.offer("given", quantities)
    if prove:
        run.search_further(prove=True)
    return run.certified("given", quantities)


def check(auction: AuctionLike, certificate: CertificateLike) -> Result:
    """Verify a certificate without solving anything, or raise `Rejected` with the reason."""
    auction, certificate = as_auction(auction), as_certificate(certificate)
    checker.check(auction, certificate)
    return Result(auction, certificate)


def export(
    auction: AuctionLike,
    to: str,
    path: FilePath,
    *,
    certificate: CertificateLike | None = None,
    relaxed: bool = False,
) -> None:
    """Write the model ("lp" or "mps"; LP1 if `relaxed`, else IP1), or a proof ("vipr" or "coq").

    A proof is made from `certificate`, once it is checked, or else from a fresh `solve`.
    """
    if to not in (*_MODELS, *_PROOFS):
        raise InputError(f"export: {to!r} is not one of {', '.join((*_MODELS, *_PROOFS))}")
    if (to in _MODELS and certificate is not None) or (to in _PROOFS and relaxed):
        raise InputError("export: a certificate goes with vipr and coq, and the relaxation with lp and mps")
    auction = as_auction(auction)
    if to in _MODELS:
        write_text(path, _MODELS[to](Model(auction, relaxed)))
    else:
        result = solve(auction) if certificate is None else check(auction, certificate)
        write_text(path, _PROOFS[to](auction, result.certificate))


def report(
    auction: AuctionLike,
    path: FilePath,
    *,
    certificate: CertificateLike | None = None,
    progress: Progress | None = None,
) -> None:
    """Write one self-contained HTML page about `certificate`, once it is checked, or about a fresh `solve`."""
    from bcap.page import MAX_DRAWN_BIDS, page

    auction = as_auction(auction)
    is_drawn = len(auction.prices) <= MAX_DRAWN_BIDS
    figure1: Result | None
    if certificate is None:
        result = figure1 = solve(auction, explain=is_drawn, progress=progress)
    else:
        checked = check(auction, certificate)
        result = certificate if isinstance(certificate, Result) else checked
        figure1 = solve(auction, "paper", explain=True) if is_drawn else None
    write_text(path, page(result, figure1))


def as_auction(auction: AuctionLike) -> Auction:
    if isinstance(auction, Auction):
        return auction
    return load_auction(auction) if isinstance(auction, str | os.PathLike) else auction_from_dict(auction)


def as_certificate(certificate: CertificateLike) -> Certificate:
    if isinstance(certificate, Result):
        return certificate.certificate
    return certificate if isinstance(certificate, Certificate) else load_certificate(certificate)


def _feasible_quantities(auction: Auction, allocation: Iterable[Award]) -> dict[int, int]:
    ledger = checker.Ledger(auction)
    # A solver's output lists every pair, with 0 even for those without a bid.
    awards = [award for award in allocation if award.quantity or award.item in ledger.bids_by.get(award.bidder, ())]
    ledger.payments(awards, "allocation")
    return {ledger.bids_by[bidder][item]: int(quantity) for bidder, item, quantity in awards}
