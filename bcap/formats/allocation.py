"""Someone's allocation, from JSON or Python objects."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from bcap.formats.certificate_json import read_awards, read_quantity
from bcap.formats.files import within
from bcap.formats.records import mapping, parse_json, read_name
from bcap.formats.tables.sheets import as_text as as_text
from reference.errors import InputError
from verification.certificate import Award
from verification.numerals import brief


def parse_allocation(text: str) -> Sequence[Award]:
    """Any JSON object with an `allocation`, so a certificate will do; or just the list."""
    data = parse_json(text)
    if isinstance(data, list):
        return read_awards("allocation", data)
    if "allocation" not in mapping(data):
        raise InputError("the key 'allocation' is missing")
    return read_awards("allocation", data["allocation"])


def awards_from_objects(allocation: Mapping[Any, Any] | Iterable[Any]) -> Sequence[Award]:
    """{(bidder, item): quantity} as a dict or a Series, triples, or the shapes of the JSON file."""
    if hasattr(allocation, "dtype") and hasattr(allocation, "items"):
        allocation = [(*key, count) if isinstance(key, tuple) else count for key, count in allocation.items()]
    if isinstance(allocation, Mapping):
        if "allocation" in allocation:
            return read_awards("allocation", allocation["allocation"])
        allocation = [(*key, count) if isinstance(key, tuple) else key for key, count in allocation.items()]
    entries = list(allocation)
    if all(isinstance(entry, Mapping) for entry in entries):
        return read_awards("allocation", entries)
    awards = []
    for k, entry in enumerate(entries):
        with within(f"allocation[{k}]"):
            if not isinstance(entry, tuple | list) or len(entry) != 3:
                raise InputError(f"expected (bidder, item, quantity), found {brief(entry)!r}")
            awards.append(Award(read_name(entry[0]), read_name(entry[1]), read_quantity(entry[2])))
    return awards
