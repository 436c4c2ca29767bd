"""Checking a certificate, which needs only the standard library."""

import os
from collections.abc import Mapping
from typing import Any

from bcap.formats.auction_json import auction_from_dict
from bcap.formats.files import FilePath
from bcap.formats.loading import load_auction, load_certificate
from bcap.result import Result
from reference.auction import Auction
from reference.errors import InputError
from verification import checker
from verification.certificate import Certificate

AuctionLike = Auction | Mapping[str, Any] | FilePath
CertificateLike = Certificate | Result | FilePath


def check(auction: AuctionLike, certificate: CertificateLike, *, discounts: bool | None = None) -> Result:
    """Verify a certificate without solving anything, or raise `Rejected` with the reason."""
    auction, certificate = as_auction(auction, discounts), as_certificate(certificate)
    try:
        checker.check(auction, certificate)
    except checker.TooMuchWork as error:
        raise InputError(f"the certificate is refused: {error}") from None
    return Result(auction, certificate)


def as_auction(
    auction: AuctionLike,
    discounts: bool | None = None,
    *,
    budgets: Any = None,
    stock: Any = None,
    strict: bool = False,
) -> Auction:
    if isinstance(auction, str | os.PathLike):
        return load_auction(auction, budgets=budgets, stock=stock, discounts=discounts, strict=strict)
    if budgets is not None or stock is not None:
        raise InputError("this auction is complete; budgets= and stock= go with tables")
    return (auction if isinstance(auction, Auction) else auction_from_dict(auction)).with_discounts(discounts)


def as_certificate(certificate: CertificateLike) -> Certificate:
    if isinstance(certificate, Result):
        return certificate.certificate
    return certificate if isinstance(certificate, Certificate) else load_certificate(certificate)
