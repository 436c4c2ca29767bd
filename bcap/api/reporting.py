"""Writing the HTML report."""

from bcap.api.checking import AuctionLike, CertificateLike, as_auction, check
from bcap.api.solving import solve
from bcap.formats.files import FilePath, write_text
from bcap.result import Result
from bcap.solving.clock import Progress


def report(
    auction: AuctionLike,
    path: FilePath,
    *,
    certificate: CertificateLike | None = None,
    progress: Progress | None = None,
    discounts: bool | None = None,
) -> None:
    """Write one self-contained HTML page about `certificate`, once it is checked, or about a fresh `solve`."""
    from bcap.views.report import MAX_DRAWN_BIDS, page

    auction = as_auction(auction, discounts)
    is_drawn = len(auction.prices) <= MAX_DRAWN_BIDS
    figure1: Result | None
    if certificate is None:
        result = figure1 = solve(auction, explain=is_drawn, progress=progress)
    else:
        checked = check(auction, certificate)
        result = certificate if isinstance(certificate, Result) else checked
        figure1 = solve(auction, "paper", explain=True) if is_drawn else None
    write_text(path, page(result, figure1))
