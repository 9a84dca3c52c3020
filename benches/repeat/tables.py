"""Means, paired differences and Markdown tables."""

from collections.abc import Iterable, Sequence
from math import sqrt
from statistics import fmean, stdev

# Student's t for a two-sided 95% interval, from 1 degree of freedom.
T_95 = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228]
# The normal quantile for a chance of 80% to decide.
POWER = 0.842


def student(count: int) -> float:
    freedom = count - 1
    if freedom <= len(T_95):
        return T_95[freedom - 1]
    return 1.96 + 2.372 / freedom + 3.05 / freedom**2


def half_width(values: Sequence[float]) -> float:
    return student(len(values)) * stdev(values) / sqrt(len(values))


def mean(values: Sequence[float], digits: int = 1, sign: str = "") -> str:
    """With its 95% confidence interval."""
    interval = f" ± {half_width(values):.{digits}f}" if len(values) > 1 else ""
    return f"{fmean(values):{sign}.{digits}f}{interval}"


def verdict(differences: Sequence[float], digits: int = 1, unit: str = "seeds") -> str:
    """The mean of paired differences, where less is better, and what it shows."""
    shown, size = mean(differences, digits, "+"), abs(fmean(differences))
    if len(differences) < 2:
        return f"{shown}, undecided"
    if not any(differences):
        return "equal"
    if size > half_width(differences):
        return f"{shown}, {'better' if fmean(differences) < 0 else 'worse'}"
    spread = stdev(differences)
    for count in range(len(differences) + 1, 10_001):
        if (student(count) + POWER) * spread / sqrt(count) <= size:
            return f"{shown}, undecided: about {count} {unit}"
    return f"{shown}, undecided: over 10000 {unit}"


def compare(own: Sequence[float], other: Sequence[float]) -> str:
    """Two forms on the same seeds."""
    return verdict([a - b for a, b in zip(own, other, strict=True)])


def above(value: float, best: float) -> float:
    """In per cent."""
    return 100 * (value - best) / best


def show(
    title: str, about: str, head: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    print(f"## {title}\n\n{about}\n")
    for row in [head, ["---"] * len(head), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print(flush=True)
