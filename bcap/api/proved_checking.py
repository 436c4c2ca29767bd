"""Checking a certificate with the checker that is proved sound in Coq."""

import os

from bcap.api.checking import AuctionLike, CertificateLike, as_auction, as_certificate
from bcap.formats.files import notes
from bcap.formats.loading import LimitsLike
from bcap.result import Result
from reference.errors import InputError
from verification.checker import TooMuchWork


def check_proved(
    auction: AuctionLike,
    certificate: CertificateLike,
    *,
    discounts: bool | None = None,
    budgets: LimitsLike | None = None,
    stock: LimitsLike | None = None,
    strict: bool = False,
) -> Result:
    """As `check`, but the proved checker must accept the certificate too.

    The first call builds it, with Coq and OCaml. If it cannot be built or does not finish, this raises `InputError`.
    """
    if os.name != "posix":
        raise InputError("the proved checker needs Linux, macOS or WSL; here, export to Coq instead")
    from verification.proved import building, verdict  # they load only where there is fcntl

    auction, certificate = (
        as_auction(auction, discounts, budgets=budgets, stock=stock, strict=strict),
        as_certificate(certificate),
    )
    try:
        verdict.check(auction, certificate, notes.warning)
    except TooMuchWork as error:
        raise InputError(f"the certificate is refused: {error}") from None
    except building.NoVerdict as error:
        raise InputError(str(error)) from None
    return Result(auction, certificate)
