"""Saving by path. `-` is standard output."""

from bcap.formats.allocation import (
    allocation_csv,
    payments_csv,
)
from bcap.formats.auction_json import auction_text
from bcap.formats.certificate_json import certificate_text
from bcap.formats.files import FilePath, write_text
from bcap.outcome import Outcome
from reference.auction import Auction
from verification.certificate import Certificate


def save_auction(auction: Auction, path: FilePath) -> None:
    write_text(path, auction_text(auction))


def save_certificate(certificate: Certificate | Outcome, path: FilePath) -> None:
    write_text(path, certificate_text(certificate.certificate if isinstance(certificate, Outcome) else certificate))


def save_allocation(result: Outcome, path: FilePath) -> None:
    """Write who gets what, as CSV."""
    write_text(path, allocation_csv(result.certificate))


def save_payments(result: Outcome, path: FilePath) -> None:
    """Write who pays what, as CSV."""
    write_text(path, payments_csv(result.auction, result.certificate))
