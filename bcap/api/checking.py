"""Checking a certificate, which needs only the standard library."""

import os
from collections.abc import Mapping
from typing import Any

from bcap.api.builders import auction_from_records
from bcap.formats.auction_json import auction_from_dict
from bcap.formats.files import FilePath
from bcap.formats.loading import LimitsLike, load_auction, load_certificate
from bcap.formats.tables.frames import Frame, is_frame
from bcap.result import Result
from reference.auction import Auction
from reference.errors import InputError
from reference.option_names import option
from verification import checker
from verification.certificate import Certificate

AuctionLike = Auction | Mapping[str, Any] | FilePath | Frame
CertificateLike = Certificate | Result | FilePath


def check(
    auction: AuctionLike,
    certificate: CertificateLike,
    *,
    discounts: bool | None = None,
    budgets: LimitsLike | None = None,
    stock: LimitsLike | None = None,
    strict: bool = False,
) -> Result:
    """Verify a certificate without solving anything, or raise `Rejected` with the reason."""
    auction = as_auction(auction, discounts, budgets=budgets, stock=stock, strict=strict)
    certificate = as_certificate(certificate)
    try:
        checker.check(auction, certificate)
    except checker.TooMuchWork as error:
        raise InputError(f"the certificate is refused: {error}") from None
    return Result(auction, certificate)


def as_auction(
    auction: AuctionLike,
    discounts: bool | None = None,
    *,
    budgets: LimitsLike | None = None,
    stock: LimitsLike | None = None,
    strict: bool = False,
) -> Auction:
    if isinstance(auction, str | os.PathLike):
        return load_auction(auction, budgets=budgets, stock=stock, discounts=discounts, strict=strict)
    if is_frame(auction):
        return auction_from_records(auction, budgets=budgets, stock=stock, discounts=discounts, strict=strict)
    if budgets is not None or stock is not None:
        raise InputError(f"this auction is complete; {option('budgets')} and {option('stock')} go with tables")
    return (auction if isinstance(auction, Auction) else auction_from_dict(auction)).with_discounts(discounts)


def as_certificate(certificate: CertificateLike) -> Certificate:
    if isinstance(certificate, Result):
        return certificate.certificate
    return certificate if isinstance(certificate, Certificate) else load_certificate(certificate)
