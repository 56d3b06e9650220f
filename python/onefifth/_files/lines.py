"""A file as lines of words, whatever its compression and encoding, with errors that say where."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TextIO

from .._base import check

MAX_LINE = 2**28
_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ": lzma.open,
    b"\x5d\x00\x00": lzma.open,
    b"BZh": bz2.open,
}
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class Lines:
    """The words of each line that is neither blank nor a comment. `number` is the line at hand."""

    def __init__(self, text: TextIO) -> None:
        self.number = 0
        self.had_header = False
        self._unread = self._read(text)
        self._ahead: deque[tuple[int, list[str]]] = deque()

    def _read(self, text: TextIO) -> Iterator[tuple[int, list[str]]]:
        for number, line in enumerate(iter(lambda: text.readline(MAX_LINE), ""), 1):
            self.number = number
            if len(line) == MAX_LINE:
                raise ValueError(f"the line has {MAX_LINE:,} characters or more")
            words = line.split()
            if not words or words[0][0] in "c#":
                continue
            if not line.isascii() or "_" in line:  # `int` would read them as parts of numbers
                odd = next(char for char in line if char == "_" or not char.isascii())
                raise ValueError(f"expected plain text, got the character {odd!a}")
            yield number, words

    def peek(self, skip: int = 0) -> list[str]:
        """A coming line, or an empty list at the end."""
        while len(self._ahead) <= skip and (line := next(self._unread, None)):
            self._ahead.append(line)
        if self._ahead:
            self.number = self._ahead[0][0]
        return self._ahead[skip][1] if skip < len(self._ahead) else []

    def __iter__(self) -> Iterator[list[str]]:
        while self._ahead:
            self.number, words = self._ahead.popleft()
            yield words
        for _, words in self._unread:
            yield words

    def header(self) -> list[str]:
        self.had_header = True
        return next(iter(self))

    @staticmethod
    def quote(words: list[str]) -> str:
        return check.show(" ".join(words[:20]))


def integers(words: list[str]) -> list[int]:
    try:
        return list(map(int, words))
    except ValueError:
        odd = next((w for w in words if not w.removeprefix("-").isdigit()), max(words, key=len))
        raise ValueError(f"expected an integer, got {check.show(odd)}") from None


def header_sizes(words: list[str], bits: str, rows: str) -> tuple[int, int]:
    n, count = integers(words)
    return (
        check.integer(f"the number of {bits}", n, 1, check.MAX_N),
        check.integer(f"the number of {rows}", count, 0, check.MAX_ROWS),
    )


def require_count(found: int, promised: int, rows: str) -> None:
    if found > promised:
        raise ValueError(f"there are more {rows} than the {promised:,} that the header promises")
    if found < promised:
        raise ValueError(
            f"the file ends after {found:,} of the {promised:,} {rows} that its header promises: "
            "it may be a broken download"
        )


def _encoding(head: bytes) -> str:
    for mark, encoding in _ENCODINGS.items():
        if head.startswith(mark):
            return encoding
    if len(head) >= 4 and any(head[:4]) and (head[0:4:2] == b"\0\0" or head[1:4:2] == b"\0\0"):
        return "utf-16-le" if head[0] else "utf-16-be"
    if head.startswith((b"PK\x03\x04", b"\x28\xb5\x2f\xfd")) or head[257:262] == b"ustar":
        raise ValueError("this is a zip, zstd or tar archive: unpack it first")
    return "utf-8-sig"


@contextmanager
def open_lines(path: Path) -> Iterator[Lines]:
    """A `ValueError` raised inside gets the file's name and the line."""
    with ExitStack() as stack:
        stream: Any = stack.enter_context(path.open("rb"))
        lines = None
        try:
            for magic, decompress in _DECOMPRESSORS.items():
                if stream.peek(8).startswith(magic):
                    stream = stack.enter_context(decompress(stream))
                    break
            # Comments come in any code page, and everything else must be ASCII.
            text = io.TextIOWrapper(stream, _encoding(stream.peek(512)), errors="replace")
            lines = Lines(stack.enter_context(text))
            yield lines
        except (ValueError, EOFError, OSError, zlib.error, lzma.LZMAError) as error:
            place = f", line {lines.number}" if lines and lines.number else ""
            damage = "" if isinstance(error, ValueError) else "the file is damaged or cut short: "
            raise ValueError(f"{path}{place}: {damage}{error}") from None
