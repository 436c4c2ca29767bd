"""An archive's XML as a stream of events, with no tree in memory."""

from collections.abc import Callable
from functools import cache
from xml.parsers import expat
from zipfile import ZipFile

from reference.errors import InputError

Attributes = dict[str, str]


@cache
def local(name: str) -> str:
    """A name without its prefix. Strict xlsx differs from the usual kind only in its namespaces."""
    return name.rpartition(":")[2]


def stream(
    archive: ZipFile,
    member: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse_doctype(*_: object) -> None:  # its entities could make gigabytes of a few lines
        raise InputError(f"{member} declares a document type, which no spreadsheet does")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    with archive.open(member) as file:
        parser.ParseFile(file)


def elements(archive: ZipFile, member: str) -> list[tuple[str, str, Attributes]]:
    """The parent, name and attributes of each element of a small part, all without prefixes."""
    found: list[tuple[str, str, Attributes]] = []
    path = [""]

    def start(tag: str, attributes: Attributes) -> None:
        found.append((path[-1], local(tag), {local(key): value for key, value in attributes.items()}))
        path.append(local(tag))

    def end(_: str) -> None:
        path.pop()

    stream(archive, member, start, end)
    return found
