"""Matching by label: the bits of a string, and the rows and columns of a table."""

import sys
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from .._base import check


class LabelledText(str):
    """A string such as "0110" from a file, with the label that stood beside each bit."""

    labels: Sequence[str]


def is_pandas(kind: str, thing: object) -> bool:
    """pandas is never imported: whoever has its objects has imported it."""
    return isinstance(thing, getattr(sys.modules.get("pandas"), kind, ()))


def as_text(label: object) -> str:
    """The same for all Unicode spellings of a name."""
    return unicodedata.normalize("NFC", str(label))


def is_default(names: Sequence[Any]) -> bool:
    return list(names) == list(range(len(names)))


def places(name: str, given: Sequence[Any], labels: Sequence[Any]) -> list[int]:
    """Where each label stands among the given names, as it is or else as text."""
    if set(given) != set(labels):
        given, labels = list(map(as_text, given)), list(map(as_text, labels))
    place, known = {label: i for i, label in enumerate(given)}, set(labels)
    for fault, odd in [
        ("has the unknown name {}", [label for label in given if label not in known]),
        ("lacks {}", [label for label in labels if label not in place]),
        ("has {} twice", [label for i, label in enumerate(given) if place[label] != i]),
        ("cannot tell the labels apart", labels if len(known) < len(labels) else []),
    ]:
        if odd:
            raise ValueError(f"{name} is matched by label, and {fault.format(check.show(odd[0]))}")
    return [place[label] for label in labels]


def paired(
    name: str, index: Sequence[Any], columns: Sequence[Any]
) -> tuple[tuple[Any, ...] | None, Sequence[int]]:
    """A square table's labels in the order of its rows, and the column that goes with each.

    If only one side has names, they serve for both.
    """
    if is_default(index) and is_default(columns):
        return None, range(len(index))
    if set(map(as_text, index)) != set(map(as_text, columns)):
        index = columns if is_default(index) else index
        columns = index if is_default(columns) else columns
    return tuple(index), places(f"the header of {name}", columns, index)


def in_label_order(name: str, x: Any, labels: Sequence[Any]) -> Any:
    """The bits of a string that has labels of its own. Any other string is left as it is."""
    if isinstance(x, LabelledText):
        given, bits = x.labels, check.bits(name, x, len(x.labels)).tolist()
    elif isinstance(x, Mapping):
        given, bits = list(x), list(x.values())
    elif is_pandas("Series", x) and not is_default(x.index):
        given, bits = x.index.tolist(), x.tolist()
        if labels == range(len(x)) and set(map(as_text, given)).isdisjoint(map(str, labels)):
            return x  # the problem has no names to match
    else:
        return x
    return [bits[place] for place in places(name, given, labels)]
