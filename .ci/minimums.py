"""Print a pin at the declared minimum of each dependency, and of each that the tests need."""

import re
import tomllib
from pathlib import Path

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())["project"]


def pins(requirements: list[str]) -> set[str]:
    found = set()
    for requirement in requirements:
        if own := re.fullmatch(r"bcap\[(.*)\]", requirement):
            found.update(*(pins(project["optional-dependencies"][extra.strip()]) for extra in own[1].split(",")))
        elif re.fullmatch(r"[^<>=!~;]+>=[\w.]+", requirement):
            found.add(requirement.replace(">=", "=="))
        else:
            raise SystemExit(f"pyproject.toml: {requirement!r} is not of the form NAME>=VERSION")
    return found


print(*sorted(pins([*project["dependencies"], "bcap[test]"])), sep="\n")
