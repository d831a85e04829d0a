"""The words of a certificate, read as a stream. Each error names its line."""

from __future__ import annotations

import gzip
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from gmpy2 import mpq

from gomory.errors import InputError

_NUMBER = r"-?(?:[0-9]+(?:/0*[1-9][0-9]*|\.[0-9]+)?)"
_NUMBERS = re.compile(f"(?:{_NUMBER} )*+")
_COUNTS = re.compile(r"(?:[0-9]{1,18} )*+")


class Words:
    """A line that starts with % is a comment."""

    def __init__(self, lines: Iterable[bytes], name: str) -> None:
        self._lines, self._name = enumerate(lines, 1), name
        self._words: list[str] = []
        self._place = self._line = 0

    def error(self, cause: str) -> InputError:
        return InputError(f"{self._name}: line {max(self._line, 1)}: {cause}")

    def require(self, holds: object, cause: str) -> None:
        if not holds:
            raise self.error(cause)

    def _has_more(self) -> bool:
        while self._place == len(self._words):
            if (found := next(self._lines, None)) is None:
                return False
            self._line, line = found
            if not line.startswith(b"%"):
                self._words, self._place = line.decode(errors="replace").split(), 0
        return True

    def take(self, count: int) -> list[str]:
        taken: list[str] = []
        while len(taken) < count:
            self.require(self._has_more(), "the file ends too soon")
            more = self._words[self._place : self._place + count - len(taken)]
            self._place += len(more)
            taken += more
        return taken

    def skip(self, word: str) -> bool:
        """Take the next word if it is this one."""
        is_next = self._has_more() and self._words[self._place] == word
        self._place += is_next
        return is_next

    def choice(self, *allowed: str) -> str:
        if (word := self.take(1)[0]) not in allowed:
            raise self.error(f"expected {' or '.join(allowed)}, not {word[:40]!r}")
        return word

    def expect(self, *words: str) -> None:
        for word in words:
            self.choice(word)

    def expect_end(self) -> None:
        self.require(not self._has_more(), "there is more after the last derivation")

    def count(self) -> int:
        return self._whole_numbers(self.take(1))[0]

    def indices(self, count: int, limit: int) -> list[int]:
        return self._below(self._whole_numbers(self.take(count)), limit)

    def number(self, missing: str | None = None) -> Any:
        """Return a rational, or None for the word that stands for a missing one."""
        word = self.take(1)[0]
        return None if word == missing else self._rationals([word])[0]

    def vector(self, limit: int) -> dict[int, Any]:
        """Read a count, and so many pairs of an index and a value. Zeros are left out."""
        words = self.take(2 * self.count())
        indices = self._below(self._whole_numbers(words[::2]), limit)
        self.require(len(set(indices)) == len(indices), "an index comes twice")
        return {j: a for j, a in zip(indices, self._rationals(words[1::2]), strict=True) if a}

    def _below(self, indices: list[int], limit: int) -> list[int]:
        if indices and max(indices) >= limit:
            raise self.error(f"the index {max(indices)} must be below {limit}")
        return indices

    def _whole_numbers(self, words: list[str]) -> list[int]:
        self._match(_COUNTS, words, "a count or an index")
        return list(map(int, words))

    def _rationals(self, words: list[str]) -> list[Any]:
        self._match(_NUMBERS, words, "a number")
        return list(map(mpq, words))

    def _match(self, pattern: re.Pattern[str], words: list[str], what: str) -> None:
        if not pattern.fullmatch(" ".join([*words, ""])):
            wrong = next(word for word in words if not pattern.fullmatch(word + " "))
            raise self.error(f"expected {what}, not {wrong[:40]!r}")


@contextmanager
def open_words(path: str) -> Iterator[Words]:
    """The file may be compressed by gzip, whatever its name is."""
    with open(path, "rb") as file:
        words = Words(
            gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file, path
        )
        try:
            yield words
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise words.error(f"the compressed file is damaged: {error}") from None
