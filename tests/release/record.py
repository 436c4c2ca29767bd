"""Made the other files of this folder. From the root of a checkout of release 0.1.0, commit acc1e96:

PYTHONPATH=. python PATH/TO/record.py
"""

import inspect
import json
import pickle
import pkgutil
import re
import shutil
from importlib import import_module
from pathlib import Path

from surface import flags, parameters

import bcap
from bcap.cli import COMMANDS

HERE = Path(__file__).parent
PACKAGES = "bcap", "reductions", "reference", "verification"


def module_of(path):
    return ".".join(Path(path).with_suffix("").parts).removesuffix(".__init__")


def documented():
    """The API, and each function, class or method that the docs name by path."""
    yield from (f"bcap:{name}" for name in bcap.__all__)
    text = "".join(page.read_text() for page in [*Path().glob("*.md"), *Path().glob("docs/*.md")])
    for path, name in re.findall(rf"`((?:{'|'.join(PACKAGES)})/[\w/]+\.py)::(\w+)`", text):
        module = import_module(module_of(path))
        owners = [f"{key}." for key, value in own(module).items() if inspect.isclass(value) and name in vars(value)]
        yield f"{module.__name__}:{'' if hasattr(module, name) else owners[0]}{name}"


def own(module):
    return {key: value for key, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__}


def signatures():
    for path in sorted(set(documented())):
        found = pkgutil.resolve_name(path)
        yield path, parameters(found)
        for name in vars(found) if inspect.isclass(found) else ():
            if not name.startswith("_") and name not in getattr(found, "__dataclass_fields__", ()):
                yield f"{path}.{name}", parameters(getattr(found, name))


def lines(members):
    return "{\n" + ",\n".join(f" {json.dumps(key)}: {json.dumps(value)}" for key, value in members) + "\n}\n"


def record_surface():
    modules = sorted(module_of(path) for package in PACKAGES for path in Path(package).rglob("*.py"))
    (HERE / "modules.txt").write_text("\n".join(modules) + "\n")
    (HERE / "signatures.json").write_text(lines(dict(signatures()).items()))
    (HERE / "flags.json").write_text(lines((command, flags(command)) for command in COMMANDS))


def record_files():
    for name in "estate.json", "estate-allocation.csv", "keywords.csv", "tiny.cnf":
        shutil.copy(Path("examples", name), HERE)
    estate, formula = HERE / "estate.json", bcap.load_formula(HERE / "tiny.cnf")
    result = bcap.solve(estate, "optimal", explain=True)
    bcap.save_certificate(result, HERE / "optimal.json")
    bcap.save_certificate(bcap.solve(estate, "paper"), HERE / "paper.json")
    bcap.save_certificate(bcap.certify(estate, HERE / "estate-allocation.csv", prove=True), HERE / "given.json")
    bcap.save_allocation(result, HERE / "won.csv")
    bcap.save_auction(bcap.load_auction(HERE / "keywords.csv"), HERE / "keywords.json")
    bcap.save_auction(hard := bcap.reduce(formula, compact=True), HERE / "tiny.json")
    bcap.save_certificate(bcap.solve(hard, "optimal"), HERE / "tiny-optimal.json")
    tally = bcap.stress(20)
    tally.failures.append(import_module("bcap.campaign").Failure(7, "Disagreement: an example", result.auction))
    for name, value in {"result": result, "hardness": bcap.hardness(formula), "tally": tally}.items():
        (HERE / f"{name}.pickle").write_bytes(pickle.dumps(value))


if __name__ == "__main__":
    record_surface()
    record_files()
