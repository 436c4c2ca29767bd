"""Checking a certificate, which needs only the standard library."""

import os
from collections.abc import Mapping
from typing import Any

from bcap.formats.auction_json import auction_from_dict
from bcap.formats.by_path import load_auction, load_certificate
from bcap.formats.files import FilePath
from bcap.result import Result
from reference.auction import Auction
from verification import checker
from verification.certificate import Certificate

AuctionLike = Auction | Mapping[str, Any] | FilePath
CertificateLike = Certificate | Result | FilePath


def check(auction: AuctionLike, certificate: CertificateLike) -> Result:
    """Verify a certificate without solving anything, or raise `Rejected` with the reason."""
    auction, certificate = as_auction(auction), as_certificate(certificate)
    checker.check(auction, certificate)
    return Result(auction, certificate)


def as_auction(auction: AuctionLike) -> Auction:
    if isinstance(auction, Auction):
        return auction
    return load_auction(auction) if isinstance(auction, str | os.PathLike) else auction_from_dict(auction)


def as_certificate(certificate: CertificateLike) -> Certificate:
    if isinstance(certificate, Result):
        return certificate.certificate
    return certificate if isinstance(certificate, Certificate) else load_certificate(certificate)
