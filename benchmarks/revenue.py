"""What `best` earns against CP-SAT, HiGHS and SCIP in the same time."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from bcap.formats.numbers import read_number
from benchmarks.harness import bcap, figure, generated, parser_for, peer, prepare, print_table
from benchmarks.make_auction import FAMILIES

PEERS = "cp-sat", "highs", "scip"


def contest(name: str, auction: Path, seconds: int, folder: Path) -> Sequence[object]:
    """The peers' limit covers solving alone, and bcap's the whole process. `certify` values every answer."""
    certificate, model = folder / "certificate.json", folder / "model.lp"
    bcap("export", auction, "--to", "lp", "-o", model)
    earned: list[float] = []
    for solver in PEERS:
        answer = folder / f"{name}.{solver}"
        peer(solver, auction if solver == "cp-sat" else model, seconds, answer, limit=4 * seconds)
        if answer.exists():
            bcap("certify", auction, answer, "-o", certificate)
        earned.append(float(read_number(figure(certificate, "revenue"))) if answer.exists() else 0.0)
    run = bcap("solve", auction, "--time-limit", seconds, "-o", certificate)
    ours, bound = (float(read_number(figure(certificate, key))) for key in ("revenue", "upper_bound"))
    share = f"{ours / max(earned):.3%}" if any(earned) else "-"
    return name, seconds, *(money or "none" for money in earned), ours, share, bound, f"{run.seconds:.1f}"


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--sizes", type=int, nargs="*", default=[1000, 10_000, 100_000])
    arguments = parser.parse_args()
    prepare()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        entries = [("adwords", arguments.data / "auctions" / "adwords.json", 10)] if arguments.data else []
        entries += [
            (f"{family} {size:,}", generated(folder, family, size, 0), 10 if size < 100_000 else 30)
            for size in arguments.sizes
            for family in FAMILIES
        ]
        headings = [
            "auction",
            "limit, s",
            "CP-SAT",
            "HiGHS",
            "SCIP",
            "bcap",
            "of the best peer",
            "bound",
            "bcap, s",
        ]
        print_table(headings, (contest(*entry, folder) for entry in entries))


if __name__ == "__main__":
    main()
