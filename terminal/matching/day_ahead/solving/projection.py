"""The point nearest to a target that meets linear conditions, in exact arithmetic.

This is the dual active-set method of Goldfarb and Idnani. It starts at the target and takes up
broken conditions one by one, so conditions that never bind cost almost nothing, and when there
is no such point it names the conditions that contradict each other.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, hypot, lcm

from terminal.matching.day_ahead.solving.work_budget import WorkBudget


@dataclass(eq=False, slots=True)
class Condition:
    """The sum of weight x coordinate over `terms` is at least `least`."""

    terms: dict[int, int]
    least: int


class Projection:
    def __init__(self, target: Mapping[int, Fraction], budget: WorkBudget) -> None:
        self.point, self._budget = dict(target), budget
        self._conditions: dict[int, list[Condition]] = defaultdict(list)  # by coordinate
        self._force: dict[Condition, Fraction] = {}  # the multipliers of the conditions that bind

    def impose(self, conditions: Iterable[Condition]) -> list[Condition]:
        """Move to the nearest point that meets these conditions too.

        If there is none, change nothing and return a set of conditions that cannot all hold.
        """
        added = list(conditions)
        self._budget.count_exact(len(added))
        for condition in added:
            for coordinate in condition.terms:
                self._conditions[coordinate].append(condition)
        point, force = dict(self.point), dict(self._force)
        conflict = self._restore(added)
        if conflict:
            self.point, self._force = point, force
            for condition in added:
                for coordinate in condition.terms:
                    self._conditions[coordinate].pop()
        return conflict

    def _restore(self, doubtful: Iterable[Condition]) -> list[Condition]:
        """Enforce the worst breach first: lesser ones then often mend themselves."""
        breaches: dict[Condition, float] = {}
        while True:
            for condition in doubtful:
                if condition not in self._force and (shortfall := self._shortfall(condition)):
                    breaches[condition] = shortfall / (hypot(*condition.terms.values()) or 1)
                else:
                    breaches.pop(condition, None)
            if not breaches:
                return []
            worst, moved = max(breaches, key=breaches.__getitem__), set[int]()
            if conflict := self._enforce(worst, moved):
                return conflict
            doubtful = dict.fromkeys(
                other for coordinate in sorted(moved) for other in self._conditions[coordinate]
            )

    def _shortfall(self, condition: Condition) -> Fraction | int:
        """How far the condition is from being met; zero if it is met."""
        missing, scale = condition.least, 1  # plain integers: this is the innermost loop
        for coordinate, weight in condition.terms.items():
            top, bottom = self.point[coordinate].as_integer_ratio()
            if scale % bottom:
                widening = bottom // gcd(scale, bottom)
                missing, scale = missing * widening, scale * widening
            missing -= weight * top * (scale // bottom)
        return Fraction(missing, scale) if missing > 0 else 0

    def _enforce(self, broken: Condition, moved: set[int]) -> list[Condition]:
        """Push until `broken` holds, sliding along the binding conditions and freeing those that let go."""
        pushed = Fraction(0)
        while True:
            binding = self._binding_around(broken)
            self._budget.count_exact(sum(len(condition.terms) for condition in (broken, *binding)))
            shares, scale = _decompose(broken, binding)
            direction = {coordinate: weight * scale for coordinate, weight in broken.terms.items()}
            for condition, share in shares.items():
                for coordinate, weight in condition.terms.items():
                    direction[coordinate] = direction.get(coordinate, 0) - share * weight
            progress = _dot(broken.terms, direction)

            freed, step = None, Fraction(self._shortfall(broken), progress) if progress else None
            for condition, share in shares.items():
                if share > 0 and (step is None or self._force[condition] < step * share):
                    freed, step = condition, self._force[condition] / share
            if step is None:
                return [broken, *shares]

            for coordinate, pace in direction.items():
                if pace:
                    self.point[coordinate] += step * pace
                    moved.add(coordinate)
            for condition, share in shares.items():
                self._force[condition] -= step * share
            pushed += step * scale
            if freed is None:
                self._force[broken] = pushed
                return []
            del self._force[freed]

    def _binding_around(self, start: Condition) -> list[Condition]:
        """The binding conditions that shared coordinates connect with `start`, shortest first."""
        found: dict[Condition, None] = {}
        coordinates, seen = list(start.terms), set(start.terms)
        for coordinate in coordinates:
            for condition in self._conditions[coordinate]:
                if condition in self._force and condition not in found:
                    found[condition] = None
                    coordinates += [other for other in condition.terms if other not in seen]
                    seen.update(condition.terms)
        return sorted(found, key=lambda condition: len(condition.terms))


def _dot(one: dict[int, int], other: dict[int, int]) -> int:
    return sum(weight * other.get(coordinate, 0) for coordinate, weight in one.items())


def _decompose(vector: Condition, basis: list[Condition]) -> tuple[dict[Condition, int], int]:
    """The combination of `basis` that is nearest to `vector`: its non-zero shares, over one denominator."""
    count = len(basis)
    users: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for number, condition in enumerate((*basis, vector)):
        for coordinate, weight in condition.terms.items():
            users[coordinate].append((number, weight))
    equations: list[dict[int, int]] = [defaultdict(int) for _ in basis]  # the right side is under `count`
    for equation, condition in zip(equations, basis, strict=True):
        for coordinate, weight in condition.terms.items():
            for number, other_weight in users[coordinate]:
                equation[number] += weight * other_weight
    shares, scale = _solve(equations)
    return {basis[number]: shares[number] for number in range(count) if shares[number]}, scale


def _solve(equations: list[dict[int, int]]) -> tuple[list[int], int]:
    """Solve a sparse positive definite system in integers. Returns numerators and their denominator."""
    count = len(equations)
    for number, pivot in enumerate(equations):
        for later in pivot:
            if number < later < count:
                factor = equations[later].pop(number)
                reduced = {unknown: weight * pivot[number] for unknown, weight in equations[later].items()}
                for unknown, weight in pivot.items():
                    if unknown != number:
                        reduced[unknown] = reduced.get(unknown, 0) - factor * weight
                common = gcd(*reduced.values())
                equations[later] = {unknown: weight // common for unknown, weight in reduced.items()}

    tops, bottoms = [0] * count, [1] * count
    for number in reversed(range(count)):
        equation = equations[number]
        known = [unknown for unknown in equation if number < unknown < count]
        bottom = lcm(*(bottoms[unknown] for unknown in known))
        top = equation.get(count, 0) * bottom
        top -= sum(equation[unknown] * tops[unknown] * (bottom // bottoms[unknown]) for unknown in known)
        bottom *= equation[number]
        common = gcd(top, bottom)
        tops[number], bottoms[number] = top // common, bottom // common
    scale = lcm(*bottoms)
    return [top * (scale // bottom) for top, bottom in zip(tops, bottoms, strict=True)], scale
