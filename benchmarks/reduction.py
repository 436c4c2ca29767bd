"""The time and memory of `bcap reduce`, and of solving what it makes."""

import tempfile
from pathlib import Path

from benchmarks.harness import bcap, parser_for, prepare, print_table


def main() -> None:
    data = parser_for(__doc__).parse_args().data
    prepare()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        large, small = (data / "cnf" / f"uf{n}-01.cnf" if data else folder / f"planted{n}.cnf" for n in (250, 50))
        if not data:
            bcap("formula", 250, "--planted", "-o", large)
            bcap("formula", 50, "--planted", "-o", small)
        auction = folder / "auction.json"
        runs = {
            f"`reduce {large.name}`": bcap("reduce", large, "-o", auction),
            f"`reduce {large.name} --compact`": bcap("reduce", large, "--compact", "-o", auction),
            f"`reduce {small.name}`": bcap("reduce", small, "-o", auction),
            "`solve --method paper` on that": bcap("solve", auction, "--method", "paper"),
        }
    print_table(
        ["command", "seconds", "MB"],
        ((name, run.seconds, round(run.megabytes)) for name, run in runs.items()),
    )


if __name__ == "__main__":
    main()
