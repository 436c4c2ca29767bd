"""Fig. 1 against chord rounding where R(A) is a few long paths, and amounts have thousands of bits."""

import json
import re
import tempfile
from pathlib import Path
from random import Random
from typing import Any

from benchmarks.harness import bcap, parser_for, prepare, print_table

SIZES = (2_000, 6_000, 20_000)
STOCK = 5  # odd, so that half of it is no whole number
PHASES = ("simplex", "Fig. 1", "monitor")


def path_auction(size: int, seed: int = 1) -> dict[str, Any]:
    """Bidders in a row, with an item between each two and at either end. Half of both its items fills a budget."""
    random = Random(seed)
    bids: list[dict[str, Any]] = [
        {"bidder": f"b{bid // 2}", "item": f"i{(bid + 1) // 2}", "price": random.randrange(900, 1101, 2)}
        for bid in range(size - size % 2)
    ]
    bidders = [
        {"name": one["bidder"], "budget": (one["price"] + other["price"]) * STOCK // 2}
        for one, other in zip(bids[::2], bids[1::2], strict=True)
    ]
    items = [{"name": f"i{j}", "stock": STOCK} for j in range(len(bidders) + 1)]
    return {"format": "bcap-auction/1", "bidders": bidders, "items": items, "bids": bids}


def row(folder: Path, size: int) -> list[object]:
    auction = folder / f"path-{size}.json"
    auction.write_text(json.dumps(path_auction(size)))
    paper, chord = (bcap("solve", auction, "--method", method, "--timings") for method in ("paper", "chord"))
    milliseconds = dict(re.findall(r"time: (.*): (\d+) ms", paper.errors))
    phases = (int(milliseconds[phase]) / 1000 for phase in PHASES)
    limited = bcap("solve", auction, "--time-limit", 5)
    return [f"path {size:,}", *phases, paper.seconds, chord.seconds, paper.seconds / chord.seconds, limited.seconds]


def main() -> None:
    parser_for(__doc__).parse_args()
    prepare()
    with tempfile.TemporaryDirectory() as name:
        headings = [
            "auction",
            *(f"{phase}, s" for phase in PHASES),
            "`paper`, s",
            "`chord`, s",
            "ratio",
            "`best` given 5, s",
        ]
        print_table(headings, (row(Path(name), size) for size in SIZES))


if __name__ == "__main__":
    main()
