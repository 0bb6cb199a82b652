"""The paper's turning mechanisms, as orders of the lines 0 to n - 1."""

from collections.abc import Iterable

from lidarplan.spec.sections.flight import Order

Pattern = tuple[int, ...]


def interleaved(count: int, size: int, consecutive_rest: bool) -> Pattern:
    """Groups of `size` lines, each flown by turns from its first and its second half; then the rest.

    A group of even size ends beside the next one's first line, which takes a long turn. One of odd size does not.

    >>> interleaved(10, 6, consecutive_rest=False), interleaved(10, 6, consecutive_rest=True)
    ((0, 3, 1, 4, 2, 5, 6, 8, 7, 9), (0, 3, 1, 4, 2, 5, 6, 7, 8, 9))
    >>> interleaved(10, 5, consecutive_rest=False)
    (0, 3, 1, 4, 2, 5, 8, 6, 9, 7)
    """
    order: list[int] = []
    for first in range(0, count, size):
        lines = min(size, count - first)
        half = (lines + 1) // 2
        in_order = consecutive_rest and lines < size
        order += [first + (n if in_order else n // 2 + n % 2 * half) for n in range(lines)]
    return tuple(order)


def patterns(count: int, order: Order, skips: Iterable[int]) -> dict[Pattern, str]:
    """The distinct patterns that `order` allows with these skips, from either end, each with its mechanism's name."""
    found: dict[Pattern, str] = {}
    usable = sorted({max(2, min(skip, (count + 1) // 2)) for skip in skips})
    sizes = [size for skip in usable for size in (2 * skip, 2 * skip - 1)]
    for name, its_sizes in ("consecutive", [1]), ("non-consecutive", sizes), ("hybrid", sizes):
        if order in (name, "best-pattern", "optimal"):
            for size in its_sizes:
                pattern = interleaved(count, size, consecutive_rest=name == "hybrid")
                found.setdefault(pattern, name)
                found.setdefault(tuple(count - 1 - line for line in pattern), name)
    return found


def likely_skips(count: int, lines_per_turn: int) -> set[int]:
    """Skips near the width of a half circle, and those near it that leave no short block at the end."""
    blocks = count // (2 * lines_per_turn)
    even = {-(-count // (2 * number)) for number in (max(blocks, 1), blocks + 1)}
    return {lines_per_turn, lines_per_turn + 1, *even}
