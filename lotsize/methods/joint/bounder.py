"""Raises the bound: first by better multipliers, then by branching on whether a period has a delivery."""

import heapq
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np

from lotsize.methods.joint.ascent import AGREE, BOUND, CLOSED, EITHER, ITEMS, MEMORY, OPEN, Dual
from lotsize.methods.joint.relaxation import Relaxation, undecided
from lotsize.methods.joint.scales import Scales
from lotsize.methods.joint.settling import MOST_LOAD
from lotsize.methods.joint.tables import Tables
from lotsize.methods.joint.totals import LOAD
from lotsize.methods.joint.worker import Worker
from lotsize.model.quantities import Flags, Floats, Ints

_STRIDE = 20  # rounds of the ascent between two looks at its progress
_CALL_WORK = 400_000  # for one call of the kernel, unless a single round takes more
_SHIFT_AT = (3, 10, 25)  # the strides after which the prices are shifted again
_SHIFTS = np.array([0.02, 0.1, 0.3, 0.6, 0.9])  # shares of what a unit of surplus costs
_MOST_BYTES = 100e6  # for the multipliers of all open branches
# An ascent ends when so many strides close less than this share of the gap.
_ROOT_PATIENCE, _BRANCH_PATIENCE = (8, 0.005), (3, 0.03)
_BRANCH_PACE = 0.03


@dataclass(order=True, frozen=True)
class _Branch:
    bound: float
    decided: Ints = field(compare=False)
    multipliers: Floats = field(compare=False)
    shares: Floats = field(compare=False)  # how often the relaxation has a delivery in each period


class Bounder(Worker):
    """Its result is `bound`, and patterns worth a try in `hints`. Keep `target` at the best plan's objective.

    The target sets the size of a step, and ends the work on a branch that reaches it. The bound is true
    whatever the target is.
    """

    def __init__(self, tables: Tables, scales: Scales, halt: Ints) -> None:
        self._relaxation, self._scales = Relaxation(tables, scales, halt), scales
        super().__init__(self._relaxation.chain)
        self._deliveries, self._constant = tables.deliveries, tables.constant
        self._root = self._relaxation.new_dual(undecided(tables))
        self._course, self._rounds_at_once = self._search(), 1
        self.bound, self.target = -math.inf, math.inf
        self.hints: list[Flags] = []

    def prices(self) -> Floats | None:
        """The price of each goal of a plan, if capacity is all there is."""
        if self._deliveries.has_choices:
            return None
        prices = np.zeros((3, len(self._root.decided)))
        prices[MOST_LOAD] = self._root.best[LOAD]
        return prices

    def _advance(self) -> None:
        self.finished = next(self._course, True) is True

    def _bound_of(self, dual: Dual) -> float:
        return float(dual.state[BOUND]) + self._constant

    def _search(self) -> Iterator[None]:
        for _ in self._solve_root():
            self.bound = self._bound_of(self._root)
            yield
        if self._deliveries.has_choices:
            yield from self._branch()

    def _solve_root(self) -> Iterator[None]:
        root = self._root
        root.best[LOAD] = self._deliveries.truck_cost / self._deliveries.truck_load
        yield from self._ascend(root, 1)
        yield from self._shift_prices(root)
        yield from self._share_out_deliveries(root)
        for stride in self._climb(root, *_ROOT_PATIENCE):
            if stride:
                root.state[MEMORY] = max(root.state[MEMORY] * 0.975, 0.01)
            if stride in _SHIFT_AT:
                yield from self._shift_prices(root)
            yield

    def _branch(self) -> Iterator[None]:
        """Always split the branch with the lowest bound, which is then the bound of the whole."""
        root, lowest_ended = self._root, math.inf
        branches = [_Branch(self.bound, root.decided, root.best, root.shares[AGREE])]
        while branches and branches[0].bound < self.target and len(branches) * root.best.nbytes < _MOST_BYTES:
            parent = heapq.heappop(branches)
            if not (parent.decided == EITHER).any():
                return  # only a branch on the items' own orders could lift this one
            for decided in _split(parent):
                dual = self._relaxation.new_dual(decided, parent.multipliers, _BRANCH_PACE)
                yield from self._ascend(dual, 1)
                yield from (None for _ in self._climb(dual, *_BRANCH_PATIENCE))
                if (bound := max(parent.bound, self._bound_of(dual))) < self.target:
                    heapq.heappush(
                        branches, _Branch(bound, decided, dual.best.copy(), dual.shares[AGREE].copy())
                    )
                else:
                    lowest_ended = min(lowest_ended, bound)
            self.bound = min(branches[0].bound if branches else math.inf, lowest_ended)

    def _climb(self, dual: Dual, window: int, slow: float) -> Iterator[int | None]:
        """Ascend until that has become slow. After each stride it yields how many there have been."""
        bounds = [self._bound_of(dual)]
        while bounds[-1] < self.target:
            yield from self._ascend(dual, _STRIDE)
            bounds.append(self._bound_of(dual))
            self.hints.append(self._relaxation.space.uses[AGREE] > 0)
            yield len(bounds) - 1
            least_strides = 2 * window if dual is self._root else window
            earlier = bounds[max(len(bounds) - 1 - window, 0)]
            if len(bounds) > least_strides and bounds[-1] - earlier <= slow * (self._aim(dual) - earlier):
                return

    def _aim(self, dual: Dual) -> float:
        return self.target if self.target < math.inf else self._bound_of(dual) + self._scales.cost

    def _ascend(self, dual: Dual, rounds: int) -> Iterator[None]:
        while rounds:
            now, before = min(rounds, self._rounds_at_once), self.work
            self._relaxation.ascend(dual, now, self._aim(dual), self.target)
            self._rounds_at_once = max(_CALL_WORK * now // max(self.work - before, 1), 1)
            rounds -= now
            yield

    def _shift_prices(self, dual: Dual) -> Iterator[None]:
        """Try all of a measure's prices higher or lower together.

        That moves the purchase cost between the items and the deliveries, where it shows the surplus that a
        minimum forces. The best shift is far larger than the differences that the ascent works on.
        """
        for measure in self._relaxation.totals.measures:
            direction = np.zeros(dual.best.shape)
            direction[measure] = self._scales.surplus[measure]
            yield from self._leap(dual, direction, [*_SHIFTS, *-_SHIFTS])

    def _share_out_deliveries(self, dual: Dual) -> Iterator[None]:
        """Try charging every order a share of a delivery, paid for by a lower price on the trucks' load."""
        direction = np.zeros(dual.best.shape)
        direction[ITEMS:] = self._scales.weights[:, None]
        direction[LOAD] = -1 / self._deliveries.truck_load
        yield from self._leap(
            dual, direction, self._scales.cost / len(dual.decided) * 2.0 ** np.arange(-3, 6)
        )

    def _leap(self, dual: Dual, direction: Floats, distances: Iterable[float]) -> Iterator[None]:
        """Move the multipliers to the best of these distances along a direction; of equals, the last."""
        relaxation, start = self._relaxation, dual.best.copy()
        tried = start
        for distance in distances:
            moved = np.clip(start + distance * direction, relaxation.space.lowest, relaxation.space.highest)
            if np.array_equal(moved, start) or np.array_equal(moved, tried):
                continue
            trial, tried = relaxation.new_dual(dual.decided, moved), moved
            yield from self._ascend(trial, 1)
            if trial.state[BOUND] > dual.state[BOUND] - 1e-7 * self._scales.cost:
                dual.best[:], dual.direction[:], dual.state[BOUND] = (
                    moved,
                    trial.direction,
                    trial.state[BOUND],
                )


def _split(branch: _Branch) -> Iterator[Ints]:
    """Decide the period about which the relaxation is most in doubt."""
    doubt = np.minimum(branch.shares, 1 - branch.shares)
    t = np.where(branch.decided == EITHER, doubt, -1).argmax()
    for choice in (OPEN, CLOSED):
        decided = branch.decided.copy()
        decided[t] = choice
        yield decided
