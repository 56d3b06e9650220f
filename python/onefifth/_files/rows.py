"""A file's rows as arrays of tokens, with errors that say where."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np

from .._base import check
from .._base.types import Ints, Values
from .._problems.base import to_values

INTEGER, REAL, WORD = range(3)  # Tokens::Kind in cpp/include/onefifth/text/tokeniser.hpp
MAX_WEIGHT = 10**200
BROKEN = "it may be a broken download"
Places = Ints | slice  # of tokens


class LineError(ValueError):
    def __init__(self, message: str, line: int) -> None:
        super().__init__(message)
        self.line = line


def long_integer(word: str) -> int | None:
    with suppress(ValueError):  # Python limits the digits
        return int(word) if re.fullmatch(r"[-+]?[0-9]+", word) else None
    return None


@dataclass(frozen=True)
class Rows:
    """The lines that are neither blank nor comments. A slice of them shares the tokens."""

    values: Ints
    kinds: Values
    starts: Ints
    lines: Ints
    words: list[str]
    last_line: int
    is_whole: bool  # whether the last row's line has its end

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice) -> "Rows":
        first, end, _ = rows.indices(len(self))
        return replace(self, starts=self.starts[first : end + 1], lines=self.lines[first:end])

    @cached_property
    def widths(self) -> Ints:
        return np.diff(self.starts)

    @property
    def tokens(self) -> slice:
        return slice(int(self.starts[0]), int(self.starts[-1]))

    def column(self, index: int) -> Places:
        """That field of each row, which must have it."""
        widths = self.widths
        if len(self) and (widths == widths[0]).all():
            return slice(int(self.starts[0]) + index, int(self.starts[-1]), int(widths[0]))
        return self.starts[:-1] + index

    def token(self, place: int) -> Any:
        value = self.values[place]
        if self.kinds[place] != WORD:
            return (value.view(np.float64) if self.kinds[place] == REAL else value).item()
        number = long_integer(self.words[value])
        return self.words[value] if number is None else number

    def row(self, index: int) -> list[Any]:
        """Its first hundred fields, as Python values; none if there is no such row."""
        if index >= len(self):
            return []
        return list(map(self.token, range(self.starts[index], self.starts[index + 1])[:100]))

    def head(self) -> list[list[Any]]:
        return [self.row(index) for index in range(min(len(self), 200))]

    def has_integers(self, index: int, count: int) -> bool:
        """Whether that row is so many integers."""
        return [type(field) for field in self.row(index)] == [int] * count

    def equal(self, places: Places, word: str) -> Values:
        index = self.words.index(word) if word in self.words else -1
        return np.asarray((self.kinds[places] == WORD) & (self.values[places] == index))

    def fail(self, row: int, message: str) -> NoReturn:
        raise LineError(message, int(self.lines[row]) if row < len(self) else self.last_line)

    def expected(self, row: int, wanted: str, advice: str = "") -> NoReturn:
        found = check.show(" ".join(map(str, self.row(row)[:20])))
        self.fail(row, f"expected {wanted}, got {found}{advice and '. '}{advice}")

    def require(self, holds: Values, wanted: str, advice: str = "") -> None:
        """`holds` has an entry for each row."""
        if not holds.all():
            self.expected(int(np.argmin(holds)), wanted, advice)

    def require_each(self, places: Places, holds: Values, message: str) -> None:
        """`holds` has an entry for each of the tokens. In `message`, {} is the first bad one."""
        if holds.all():
            return
        among: Any = range(len(self.values))[places] if isinstance(places, slice) else places
        place = int(among[np.argmin(holds)])
        token = self.token(place)
        token = str(token) if isinstance(token, float) else token
        if isinstance(token, str) and (odd := re.search(r"[^ -^`-~]", token)):
            message += f" with the character {odd[0]!a}"
        row = int(np.searchsorted(self.starts, place, "right")) - 1
        self.fail(row, message.replace("{}", check.show(token), 1))

    def integers(self, places: Places, low: int, high: int, outside: str) -> Ints:
        values, kinds = self.values[places], self.kinds[places]
        if kinds.any():
            numbers = self.numbers(places, "expected an integer, got {}")
            self.require_each(places, kinds != REAL, "expected an integer, got {}")
            values = np.clip(numbers, low - 1, high + 1).astype(np.int64)
        if len(values) and (values.min() < low or values.max() > high):
            self.require_each(places, (values >= low) & (values <= high), outside)
        return values

    def numbers(self, places: Places, refusal: str, meaning: Any = long_integer) -> Values:
        """`meaning(word)` is a word's number, or None."""
        values, kinds = self.values[places], self.kinds[places]
        if not kinds.any():
            return values.copy()
        words, reals = kinds == WORD, kinds == REAL
        if not words.any() and np.abs(values[~reals]).max(initial=0) <= 2**53:
            return np.where(reals, values.view(np.float64), values)
        numbers = values.astype(object)
        numbers[reals] = values[reals].view(np.float64)
        indices, back = np.unique(values[words], return_inverse=True)
        numbers[words] = np.array([meaning(self.words[i]) for i in indices], object)[back]
        self.require_each(places, np.not_equal(numbers, np.array(None)), refusal)
        return to_values(numbers.tolist())

    def weights(self, places: Places, meaning: Any = long_integer) -> Values:
        refusal = "a weight must be a number between -1e200 and 1e200, got {}"
        weights = self.numbers(places, refusal, meaning)
        if weights.dtype != np.int64:
            self.require_each(places, np.abs(weights) <= MAX_WEIGHT, refusal)
        return weights

    def optional_weights(self, column: int, read: Any = None) -> Values:
        """A row without that field has the weight 1. `read(places)` replaces `weights`."""
        has, read = self.widths > column, read or self.weights
        if has.all():
            return np.asarray(read(self.column(column)))
        if not has.any():
            return np.ones(len(self), np.int64)
        if len(self) > 1 and has[:-1].all() and not self.is_whole:
            self.fail(len(self) - 1, f"the last row has no weight and no line end: {BROKEN}")
        given = read(self.starts[:-1][has] + column)
        weights = np.ones(len(self), given.dtype)
        weights[has] = given
        return weights

    def size(self, value: Any, what: str, low: int = 1, high: int = check.MAX_N) -> int:
        """A number from the first row."""
        if type(value) is not int or not low <= value <= high:
            allowed = f"a whole number from {low:,} to {high:,}"
            self.fail(0, check.refusal(f"the number of {what}", allowed, value))
        return value

    def count(self, value: Any, what: str) -> int:
        return self.size(value, what, 0, check.MAX_ROWS)

    def require_count(self, found: int, promised: int, what: str, row: int | None = None) -> None:
        """`row` is that of the first surplus one, if not every row is one."""
        if found > promised:
            surplus = f"there are more {what} than the {promised:,} that the header promises"
            self.fail(promised if row is None else row, surplus)
        if found < promised:
            self.fail(
                len(self),
                f"the file ends after {found:,} of the {promised:,} {what} that its header "
                f"promises: {BROKEN}",
            )

    def pairs(self, n: int, what: str, *, first: int = 1, column: int = 0) -> list[Ints]:
        """Two columns of bits that are numbered from `first`, numbered from 0."""
        last = first + n - 1
        outside = f"a {what} must be from {first} to {last:,}, got {{}}"
        columns = self.column(column), self.column(column + 1)
        return [self.integers(places, first, last, outside) - first for places in columns]
