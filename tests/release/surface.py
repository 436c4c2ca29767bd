"""What a program can rely on, as plain data, and the ways in which a later version can break it."""

import inspect
from argparse import ArgumentParser
from importlib import import_module


def parameters(function):
    """Such as ["auction", "method='best'", "*", "explain=False"]. None for what has no signature, like a property."""
    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    by_place = [_spelled(p) for p in found if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    by_name = [_spelled(p) for p in found if p.kind is p.KEYWORD_ONLY]
    return [*by_place, "*", *by_name] if by_name else by_place


def _spelled(parameter):
    name, default = parameter.name, parameter.default
    return name if default is parameter.empty else f"{name}={'<function>' if callable(default) else repr(default)}"


def call_breaks(old, new):
    """Why a call that suited the parameters `old` might fail, or mean something else, with `new`."""
    if old is None or new is None:
        return [] if old == new else ["it is no longer called in the same way"]

    def is_among(parameter, others):  # it may have gained a default
        return any(parameter in (other, other.split("=")[0]) for other in others)

    places = [*old, "*"].index("*")
    breaks = [f"{p} is not in its place" for k, p in enumerate(old[:places]) if not is_among(p, new[k : k + 1])]
    breaks += [f"{p} is gone or changed" for p in old[places + 1 :] if not is_among(p, new)]
    return breaks + [f"{p} is new and required" for p in new if "=" not in p and p not in [*old, "*"]]


def flags(command):
    """What the command accepts, by each spelling of a flag, or by the place of an argument."""
    parser = ArgumentParser(add_help=False)
    import_module(f"bcap.commands.{command}").configure(parser)
    places = [action for action in parser._actions if not action.option_strings]
    return {
        name: {"values": action.nargs, "required": action.required, "choices": action.choices and list(action.choices)}
        for action in parser._actions
        for name in action.option_strings or [f"argument {places.index(action) + 1}"]
    }


def flag_breaks(old, new):
    breaks = [f"{name} is new and required" for name in new.keys() - old.keys() if new[name]["required"]]
    for name, was in old.items():
        if not (now := new.get(name)):
            breaks.append(f"{name} is gone")
        elif now["values"] != was["values"] or now["required"] > was["required"]:
            breaks.append(f"{name} is given differently")
        elif now["choices"] and not (was["choices"] and set(was["choices"]) <= set(now["choices"])):
            breaks.append(f"{name} has fewer choices")
    return breaks
