"""Writing a model, a proof or a page for others to read."""

from bcap.api.checking import AuctionLike, CertificateLike, as_auction, check
from bcap.api.solving import solve
from bcap.formats.exports.coq import coq_text
from bcap.formats.exports.model import Model, lp_text, mps_text
from bcap.formats.exports.vipr import vipr_text
from bcap.formats.files import FilePath, write_text
from bcap.result import Result
from bcap.solving.clock import Progress
from reference.errors import InputError

_MODELS = {"lp": lp_text, "mps": mps_text}
_PROOFS = {"vipr": vipr_text, "coq": coq_text}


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
    from bcap.views.report import MAX_DRAWN_BIDS, page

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
