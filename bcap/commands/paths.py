"""The paths that a command reads and writes, and the rule that keeps its inputs safe."""

import os
from argparse import Namespace
from pathlib import Path

from reference.errors import InputError


class Input(str):
    """The path of a file that a command reads."""


class Output(str):
    """The path of a file that a command writes."""


def require_safe_paths(arguments: Namespace) -> None:
    """Refuse, before any work is done, an output that cannot be written or would replace another file in use."""
    inputs = [value for value in vars(arguments).values() if isinstance(value, Input)]
    outputs = [value for value in vars(arguments).values() if isinstance(value, Output)]
    if inputs.count(Input("-")) > 1:
        raise InputError("only one file can come from standard input")
    prints_json = getattr(arguments, "json", False) and getattr(arguments, "output", None) != "-"
    if outputs.count(Output("-")) + prints_json > 1:
        raise InputError("only one file can go to standard output")
    in_use = {os.path.realpath(path) for path in inputs if path != "-"}
    for path in outputs:
        target = Path(os.path.realpath(path))
        if path == "-" or (os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)):
            continue
        if str(target) in in_use:
            raise InputError(f"{path}: this command already uses that file; choose another name for the output")
        if os.path.isdir(target) or not os.path.isdir(target.parent):
            cause = "it is a directory" if os.path.isdir(target) else "its directory does not exist"
            raise InputError(f"{path}: cannot be written: {cause}")
        in_use.add(str(target))
