"""From the bytes of a text file to its text, whole or in blocks of lines."""

from __future__ import annotations

import codecs
import io
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from hazard.errors import UnreadableFileError
from hazard.io.refusals import opened, unreadable
from hazard.text import Text, quoted

BLOCK_BYTES = 2_000_000

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# Bytes that are not UTF-8 decode to these surrogates, and then stand for Windows-1252.
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_PROPER_CHARACTERS = re.compile("[^\x00-\x7f\udc80-\udcff]")
# Each byte as Windows-1252 has it: a letter, a punctuation mark, unassigned (or ƒ), or ordinary.
_BYTE_KINDS = bytes(
    ord("L" if b >= 0xC0 else "P" if b > 0xA0 else "X" if b in b"\x81\x83\x8d\x8f\x90\x9d" else " ")
    for b in range(256)
)
# Western text has an accent here and there. Runs of them are another script.
_OTHER_SCRIPT = (b"LLL", b"PLPL", b"LPLP", b"X")

READ_AS_WINDOWS_1252 = Text("Text that is not UTF-8 was read as Windows-1252.")


def read_text(path: str | os.PathLike[str], encoding: str | None = None) -> str:
    """The whole of a small text file, with a line feed at the end of every line."""
    path = Path(path)
    with opened(path) as file:
        return decode(file.read(), path.name, encoding)


def decode(raw: bytes, name: str, encoding: str | None = None) -> str:
    """`read_text` for bytes in memory. `name` is what an error calls them."""
    return "".join(TextFile(Path(name), encoding, raw).blocks())


def head_as_text(head: bytes) -> str:
    """Good enough to tell the kind of a file by its first words."""
    return head.decode(marked_encoding(head) or "latin-1", "replace")


def marked_encoding(head: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of unmarked UTF-16."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[0:400:2].count(0), head[1:400:2].count(0)
    if max(even, odd) > len(head[:400]) / 4 and min(even, odd) < max(even, odd) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


class TextFile:
    """Text in UTF-8, UTF-16 or Windows-1252, or in the encoding that the user named.

    `content` stands in for the file's own. With `can_ask`, an error offers the `encoding` option.
    """

    def __init__(
        self,
        path: Path,
        encoding: str | None = None,
        content: bytes | None = None,
        can_ask: bool = False,
    ) -> None:
        self.path, self._content, self._can_ask = path, content, can_ask
        with self._open() as file:
            marked = marked_encoding(file.read(400))
            self._size = max(file.seek(0, os.SEEK_END), 1)
        self._lenient = encoding is None and marked in (None, "utf-8-sig")
        self._encoding = encoding or marked or "utf-8"
        self.fraction_read = 0.0
        self.met_windows_1252 = False

    def blocks(self) -> Iterator[str]:
        """Each block ends a line, and every line end has become a line feed."""
        errors = "surrogateescape" if self._lenient else "strict"
        try:
            with self._open() as raw, io.TextIOWrapper(raw, self._encoding, errors) as file:
                lines_before = 0
                while block := file.read(BLOCK_BYTES) + file.readline():
                    self.fraction_read = raw.tell() / self._size
                    if not block.isascii():
                        block = self._with_windows_1252(block, lines_before)
                    if not lines_before:
                        block = block.lstrip("\ufeff")
                    lines_before += block.count("\n")
                    # DOS programs end a file with Ctrl-Z.
                    yield block if block.endswith("\n") else block.rstrip("\x1a") + "\n"
        except UnicodeError as error:
            cause = Text("It is not {encoding} text throughout. Save the file as UTF-8.")
            raise self._refusal(cause.format(encoding=quoted(self._encoding))) from error

    def _open(self) -> BinaryIO:
        return opened(self.path) if self._content is None else io.BytesIO(self._content)

    def _refusal(self, cause: Text) -> UnreadableFileError:
        if self._can_ask:
            text = Text("Or give its `encoding`, such as cp1251 or gbk.")
            return unreadable(self.path, cause + text, "encoding")
        return unreadable(self.path, cause)

    def _with_windows_1252(self, block: str, lines_before: int) -> str:
        try:
            block.encode()
        except UnicodeEncodeError:
            if not self._lenient:
                raise
        else:
            return block
        stray = _raw(block)
        is_mixed = not stray.decode(errors="ignore").isascii()
        if is_mixed:
            stray = _raw(_PROPER_CHARACTERS.sub(" ", block))
        kinds = stray.translate(_BYTE_KINDS)
        if found := [at for run in _OTHER_SCRIPT if (at := kinds.find(run)) >= 0]:
            line = lines_before + stray.count(b"\n", 0, min(found)) + 1
            cause = Text("Line {line} is neither UTF-8 nor Western text. Save the file as UTF-8.")
            raise self._refusal(cause.format(line=line))
        self.met_windows_1252 = True
        if is_mixed:
            return _STRAY_BYTES.sub(lambda run: _raw(run[0]).decode("cp1252"), block)
        return stray.decode("cp1252")


def _raw(text: str) -> bytes:
    return text.encode(errors="surrogateescape")
