"""A file's content: a workbook's sheets, or text that is decoded only once its kind is known."""

from collections.abc import Iterator
from dataclasses import dataclass

from bcap.formats.files import FilePath, display_name, encoding_of, read_bytes, text_blocks
from bcap.formats.tables.delimited import text_sheet
from bcap.formats.tables.headers import Layout, TableOptions
from bcap.formats.tables.sheets import Sheet
from bcap.formats.tables.workbooks import opened

_OPENING = 100_000  # bytes by which a text's kind is told


@dataclass
class Text:
    data: bytes
    encoding: str

    def opening(self) -> str:
        return self.data[:_OPENING].decode(self.encoding, errors="ignore").lstrip("\ufeff")

    def blocks(self) -> Iterator[str]:
        return text_blocks(self.data, self.encoding)

    def take(self) -> str:
        """All of it. The bytes are let go, so that they are not held while it is parsed."""
        data, self.data = self.data, b""
        return data.decode(self.encoding).lstrip("\ufeff")


def content_of(path: FilePath, encoding: str | None) -> Text | list[Sheet]:
    source = display_name(path)
    content = opened(read_bytes(path), source)
    return Text(content, encoding_of(content, encoding, source)) if isinstance(content, bytes) else content


def sheets_of(content: Text | list[Sheet], layout: Layout, options: TableOptions) -> list[Sheet]:
    if isinstance(content, Text):
        return [text_sheet(content.blocks(), lambda row: len(options.roles_by_header(row, layout)))]
    return content
