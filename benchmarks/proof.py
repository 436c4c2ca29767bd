"""What `optimal` proves, beside what SCIP claims, and how long the checkers take over it."""

import json
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from fractions import Fraction
from pathlib import Path

from benchmarks.harness import ROOT, bcap, figure, generated, parser_for, peer, prepare, print_table

HEADINGS = "auction", "limit, s", "SCIP, s", "SCIP's revenue", "SCIP's gap", "bcap, s", "revenue", "bound", "gap"
Entry = tuple[str, Path, int]  # a name, an auction and the time limit


def contest(name: str, auction: Path, seconds: int, folder: Path) -> Sequence[object]:
    """Both are whole processes. SCIP's limit covers its solving alone, and its figures are its own claims."""
    certificate, model = folder / "certificate.json", folder / "model.lp"
    bcap("export", auction, "--to", "lp", "-o", model)
    scip = peer("scip", model, seconds, folder / "scip.sol", limit=4 * seconds)
    claims = [re.findall(rf"^{side} Bound +: (\S+)", scip.output, re.MULTILINE) for side in ("Primal", "Dual")]
    theirs = [float(found[0]) for found in claims if found]
    run = bcap("solve", auction, "--method", "optimal", "--time-limit", seconds, "-o", certificate)
    revenue, bound = (Fraction(figure(certificate, key)) for key in ("revenue", "upper_bound"))
    check = bcap("check", auction, certificate).seconds
    proved = bcap("check", auction, certificate, "--proved").seconds if shutil.which("coqc") else "-"
    claimed = (theirs[0], _gap(theirs[0], theirs[1], "claimed optimal")) if len(theirs) == 2 else ("-", "-")
    ours = float(revenue), float(bound), _gap(revenue, bound, "**proved optimal**")
    return name, seconds, scip.seconds, *claimed, run.seconds, *ours, check, proved


def _gap(revenue: Fraction | float, bound: Fraction | float, closed: str) -> str:
    return closed if revenue == bound else f"{float(1 - revenue / bound):.3%}"


def small_auctions(path: Path, folder: Path, *flags: str) -> Sequence[object]:
    without = json.loads((path.parent / "optima.json").read_text())["optimum_without_discounts"]
    auction, certificate, times, right = folder / "small.json", folder / "certificate.json", [], 0
    for entry in map(json.loads, path.read_text().splitlines()):
        auction.write_text(json.dumps(entry["auction"]))
        times.append(bcap("solve", auction, "--method", "optimal", *flags, "-o", certificate).seconds)
        optimum = Fraction(without[entry["name"]] if flags else entry["optimum"])
        right += {Fraction(figure(certificate, key)) for key in ("revenue", "upper_bound")} == {optimum}
    return "without" if flags else "with", len(times), right, sum(times) / len(times), max(times)


def copies(path: Path, count: int, folder: Path) -> Path:
    one, keys = json.loads(path.read_text()), ("name", "bidder", "item")
    many = {
        table: [
            {key: f"{v} {k}" if key in keys else v for key, v in row.items()}
            for k in range(count)
            for row in one[table]
        ]
        for table in ("bidders", "items", "bids")
    }
    (target := folder / f"{count}-copies.json").write_text(json.dumps(many))
    return target


def without_discounts(path: Path, folder: Path) -> Path:
    bcap("convert", path, "--no-discounts", "-o", target := folder / f"{path.stem}-no-discounts.json")
    return target


def entries(folder: Path, data: Path | None, seeds: int) -> Iterator[Entry]:
    for family, size, seconds in ("lots", 1000, 30), ("lots", 3000, 30), ("lots", 10_000, 30), ("ads", 300, 10):
        for seed in range(seeds):
            name = f"{family} {size:,}" + (f", seed {seed}" if seed else "")
            yield name, generated(folder, family, size, seed), seconds
    yield "lots 100,000", generated(folder, "lots", 100_000, 0), 60
    yield "lots 1,000, no discounts", without_discounts(generated(folder, "lots", 1000, 0), folder), 10
    yield "ties 1,000", generated(folder, "ties", 1000, 0), 10
    yield "100 estates", copies(ROOT / "examples" / "estate.json", 100, folder), 10
    if data:
        yield "duke-ds2", data / "auctions" / "duke-ds2.json", 10
        yield "adwords", data / "auctions" / "adwords.json", 30
        yield "adwords, no discounts", without_discounts(data / "auctions" / "adwords.json", folder), 30


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many to try of the smaller lots and ads")
    arguments = parser.parse_args()
    prepare()
    if shutil.which("coqc"):  # the proved checker is built on its first use
        bcap("check", ROOT / "examples" / "estate.json", ROOT / "examples" / "estate-certificate.json", "--proved")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rows = (contest(*entry, folder) for entry in entries(folder, arguments.data, arguments.seeds))
        print_table([*HEADINGS, "check, s", "--proved, s"], rows)
        if arguments.data:
            small = arguments.data / "small_auctions.jsonl"
            rows = (small_auctions(small, folder, *flags) for flags in ((), ("--no-discounts",)))
            print_table(["discounts", "auctions", "proved at the known optimum", "mean, s", "slowest, s"], rows)


if __name__ == "__main__":
    main()
