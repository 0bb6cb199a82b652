"""The paper's turning mechanisms, as orders of the lines 0 to n - 1."""

from collections.abc import Iterable

from lidarplan.spec.sections.flight import Order

Pattern = tuple[int, ...]


def interleaved(count: int, skip: int, consecutive_rest: bool) -> Pattern:
    """Blocks of 2 * skip lines flown 0, skip, 1, skip + 1, ..., then the rest.

    >>> interleaved(10, 3, consecutive_rest=False), interleaved(10, 3, consecutive_rest=True)
    ((0, 3, 1, 4, 2, 5, 6, 8, 7, 9), (0, 3, 1, 4, 2, 5, 6, 7, 8, 9))
    """
    order: list[int] = []
    for first in range(0, count, 2 * skip):
        size = min(2 * skip, count - first)
        half = (size + 1) // 2
        in_order = consecutive_rest and size < 2 * skip
        order += [first + (n if in_order else n // 2 + n % 2 * half) for n in range(size)]
    return tuple(order)


def patterns(count: int, order: Order, skips: Iterable[int]) -> dict[Pattern, str]:
    """The distinct patterns that `order` allows with these skips, from either end, each with its mechanism's name."""
    found: dict[Pattern, str] = {}
    usable = sorted({max(2, min(skip, (count + 1) // 2)) for skip in skips})
    for name, name_skips in ("consecutive", [1]), ("non-consecutive", usable), ("hybrid", usable):
        if order in (name, "best-pattern", "optimal"):
            for skip in name_skips:
                pattern = interleaved(count, skip, consecutive_rest=name == "hybrid")
                found.setdefault(pattern, name)
                found.setdefault(tuple(count - 1 - line for line in pattern), name)
    return found


def likely_skips(count: int, lines_per_turn: int) -> set[int]:
    """Skips near the width of a half circle, and those near it that leave no short block at the end."""
    blocks = count // (2 * lines_per_turn)
    even = {-(-count // (2 * number)) for number in (max(blocks, 1), blocks + 1)}
    return {lines_per_turn, lines_per_turn + 1, *even}
