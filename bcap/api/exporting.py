"""Writing a model or a proof for another program."""

from bcap.api.checking import AuctionLike, CertificateLike, as_auction, check
from bcap.api.solving import solve
from bcap.formats.exports.coq import coq_text
from bcap.formats.exports.model import Model, lp_text, mps_text
from bcap.formats.exports.vipr import vipr_text
from bcap.formats.files import FilePath, write_text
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
    discounts: bool | None = None,
) -> None:
    """Write the model ("lp" or "mps"; LP1 if `relaxed`, else IP1), or a proof ("vipr" or "coq").

    A proof is made from `certificate`, once it is checked, or else from a fresh `solve`.
    """
    if to not in (*_MODELS, *_PROOFS):
        raise InputError(f"export: {to!r} is not one of {', '.join((*_MODELS, *_PROOFS))}")
    if (to in _MODELS and certificate is not None) or (to in _PROOFS and relaxed):
        raise InputError("export: a certificate goes with vipr and coq, and the relaxation with lp and mps")
    auction = as_auction(auction, discounts)
    if to in _MODELS:
        write_text(path, _MODELS[to](Model(auction, relaxed)))
    else:
        result = solve(auction) if certificate is None else check(auction, certificate)
        write_text(path, _PROOFS[to](auction, result.certificate))
