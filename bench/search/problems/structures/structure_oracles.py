"""Oracles over strings and structures. Sequences and datatypes arrive as SMT-LIB text."""

import itertools
import re
from typing import Any


def _parse(text: str) -> Any:
    """Nested lists of names and integers, with each `let` written out."""
    stack: list[list[Any]] = [[]]
    for token in re.findall(r"[()]|[^\s()]+", text):
        if token == "(":
            stack.append([])
        else:
            item = stack.pop() if token == ")" else int(token) if token.isdigit() else token
            stack[-1].append(item)
    return _resolve(stack[0][0], {})


def _resolve(term: Any, names: dict[str, Any]) -> Any:
    if not isinstance(term, list):
        return names.get(term, term)
    if term[0] == "let":
        return _resolve(term[2], names | {name: _resolve(value, names) for name, value in term[1]})
    parts = [_resolve(part, names) for part in term]
    return -parts[1] if parts[0] == "-" else parts


def _elements(term: Any) -> list[int]:
    if term[0] == "seq.++":
        return [element for part in term[1:] for element in _elements(part)]
    return [term[1]] if term[0] == "seq.unit" else []


def _cell(text: str) -> tuple[int, int]:
    letters = text.rstrip("0123456789")
    digits, letters = text[len(letters) :], letters.removeprefix("$").removesuffix("$")
    if not (digits and letters.isascii() and letters.isalpha() and letters.isupper()):
        return 0, 0
    return sum((ord(letter) - 64) * 26**i for i, letter in enumerate(reversed(letters))), int(digits)


def column(reference: str) -> int:
    return _cell(reference)[0]


def row(reference: str) -> int:
    return _cell(reference)[1]


VIN_VALUES = dict(zip("0123456789ABCDEFGHJKLMNPRSTUVWXYZ", map(int, "012345678912345678123457923456789"), strict=True))
VIN_WEIGHTS = (8, 7, 6, 5, 4, 3, 2, 10, 0, 9, 8, 7, 6, 5, 4, 3, 2)


def is_vin(text: str) -> bool:
    if len(text) != len(VIN_WEIGHTS) or not all(letter in VIN_VALUES for letter in text) or not text[-4:].isdigit():
        return False
    total = sum(VIN_VALUES[letter] * weight for letter, weight in zip(text, VIN_WEIGHTS, strict=True))
    return text[8] == "0123456789X"[total % 11]


def _bookings(text: str) -> list[tuple[int, int]]:
    ends = _elements(_parse(text))
    return list(zip(ends[::2], ends[1::2], strict=False))


def are_bookings(text: str) -> bool:
    return all(540 <= start < end <= 1020 for start, end in _bookings(text))


def free_gaps_are_right(text: str) -> bool:
    """The sweep compares each booking with the one before, and so forgets a long one that is still running."""
    bookings = sorted(_bookings(text))
    gaps = [(a[1], b[0]) for a, b in itertools.pairwise(bookings) if b[0] - a[1] >= 30]
    return not any(start < high and low < end for low, high in gaps for start, end in bookings)


def _rank(heap: Any) -> int:
    return 0 if heap == "empty" else int(heap[1])


def _is_leftist(heap: Any, floor: float) -> bool:
    if heap == "empty":
        return True
    _, rank, key, left, right = heap
    is_shaped = _rank(left) >= _rank(right) and rank == _rank(right) + 1
    return is_shaped and key > floor and _is_leftist(left, key) and _is_leftist(right, key)


def _count(heap: Any) -> int:
    return 0 if heap == "empty" else 1 + _count(heap[3]) + _count(heap[4])


def is_leftist(text: str) -> bool:
    return _is_leftist(_parse(text), float("-inf"))


def count(text: str) -> int:
    return _count(_parse(text))
