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

_STRIDE = 20  # rounds in one call of the kernel
_LEVEL_AT = (0, 60, 200, 500)  # the rounds at which all of a measure's prices are shifted together
_SHIFTS = np.array([0.02, 0.1, 0.3, 0.6, 0.9])
_MOST_BYTES = 100e6  # for the multipliers of all open branches
B = dict(root=0.004, node=0.03, pace=0.03, mem=0.1, least=60, late=0.0, share=1)


@dataclass(order=True, frozen=True)
class _Branch:
    bound: float
    decided: Ints = field(compare=False)
    multipliers: Floats = field(compare=False)
    shares: Floats = field(compare=False)


class Bounder(Worker):
    """Call `advance` until it is `finished`, and read `bound`. Keep `target` at the best plan's objective.

    No branch whose bound reaches `target` is searched further.
    """

    def __init__(self, tables: Tables, scales: Scales, halt: Ints) -> None:
        self._relaxation, self._scales = Relaxation(tables, scales, halt), scales
        self._given, self._deliveries = undecided(tables), tables.deliveries
        super().__init__(self._relaxation.chain)
        self._course = self._search()
        self.bound, self.target, self.finished = -math.inf, math.inf, False
        self.hints: list[Flags] = []
        self.multipliers = np.zeros(self._relaxation.space.trial.shape)
        self.nodes, self._lowest_cut = 0, math.inf

    def prices(self) -> Floats | None:
        """The price of each goal of a plan, if capacity is all there is."""
        if self._deliveries.has_choices:
            return None
        prices = np.zeros((3, len(self._given)))
        prices[MOST_LOAD] = self.multipliers[LOAD]
        return prices

    def _advance(self) -> None:
        self.finished = next(self._course, True)

    def _search(self) -> Iterator[bool]:
        root = self._relaxation.new_dual(self._given, self.multipliers)
        self.multipliers = root.best
        if self._deliveries.truck_cost:
            root.best[LOAD] = self._deliveries.truck_cost / self._deliveries.truck_load
        for bound in self._climb(root, B["root"], 100, is_root=True):
            self.bound = max(self.bound, bound)
            yield False
        if not self._deliveries.has_choices:
            return
        branches = [_Branch(self.bound, self._given, root.best, root.shares[AGREE])]
        while branches and branches[0].bound < self.target and len(branches) * root.best.nbytes < _MOST_BYTES:
            parent = heapq.heappop(branches)
            if not (parent.decided == EITHER).any():
                return  # only a branch on the items' own orders could lift this one
            for decided in _split(parent):
                dual, bound = self._relaxation.new_dual(decided, parent.multipliers, B["pace"]), parent.bound
                dual.state[MEMORY] = B["mem"]
                for higher in self._climb(dual, B["node"], B["least"]):
                    bound = max(bound, higher)
                    yield False
                self.nodes += 1
                if bound < self.target:
                    heapq.heappush(branches, _Branch(bound, decided, dual.best, dual.shares[AGREE].copy()))
                else:
                    self._lowest_cut = min(self._lowest_cut, bound)
            self.bound = min(branches[0].bound if branches else math.inf, self._lowest_cut)

    def _climb(self, dual: Dual, slow: float, window: int, is_root: bool = False) -> Iterator[float]:
        """Yields ever higher bounds, until `window` rounds close less than the share `slow` of the gap."""
        relaxation, bounds = self._relaxation, [self._relaxation.ascend(dual, 1)]
        while bounds[-1] < self.target:
            if is_root and (len(bounds) - 1) * _STRIDE in _LEVEL_AT:
                self._shift_prices(dual)
                if len(bounds) == 1 and B["share"]:
                    self._share_out_deliveries(dual)
            target = self.target if self.target < math.inf else bounds[-1] + self._scales.cost
            bounds.append(relaxation.ascend(dual, _STRIDE, target, self.target))
            self.hints.append(relaxation.space.uses[AGREE] > 0)
            yield bounds[-1]
            if is_root:
                dual.state[MEMORY] = max(dual.state[MEMORY] * 0.975, 0.01)
            back = window // _STRIDE + 1
            if len(bounds) > back * (3 if is_root else 1) - 1 and bounds[-1] - bounds[-back] <= slow * (
                target - bounds[-back]
            ):
                return
        yield bounds[-1]

    def _shift_prices(self, dual: Dual) -> None:
        """Try all of a measure's prices higher or lower together.

        That moves the purchase cost between the items and the deliveries, where it shows the surplus that a
        minimum forces. The best shift is far larger than the differences that the ascent works on.
        """
        for measure in self._relaxation.totals.measures:
            direction = np.zeros(dual.best.shape)
            direction[measure] = self._scales.surplus[measure]
            self._leap(dual, direction, [*_SHIFTS, *-_SHIFTS])

    def _share_out_deliveries(self, dual: Dual) -> None:
        """Try charging every order a share of a delivery, paid for by a lower price on the trucks' load."""
        direction = np.zeros(dual.best.shape)
        direction[ITEMS:] = self._scales.weights[:, None]
        direction[LOAD] = -1 / self._deliveries.truck_load
        self._leap(dual, direction, self._scales.cost / len(self._given) * 2.0 ** np.arange(-3, 6))

    def _leap(self, dual: Dual, direction: Floats, distances: Iterable[float]) -> None:
        """Move the multipliers to the best of these distances along a direction; of equals, the last."""
        relaxation, start = self._relaxation, dual.best.copy()
        for distance in distances:
            moved = np.clip(start + distance * direction, relaxation.space.lowest, relaxation.space.highest)
            if not np.array_equal(moved, start):
                relaxation.ascend(trial := relaxation.new_dual(dual.decided, moved), 1)
                if trial.state[BOUND] > dual.state[BOUND] - 1e-7 * self._scales.cost:
                    dual.best[:], dual.direction[:], dual.state[BOUND] = (
                        moved,
                        trial.direction,
                        trial.state[BOUND],
                    )


def _split(branch: _Branch) -> Iterator[Ints]:
    """Decide the period about which the relaxation is most in doubt."""
    doubt = np.minimum(branch.shares, 1 - branch.shares) * (
        1 + B["late"] * np.linspace(0, 1, len(branch.shares))
    )
    t = np.where(branch.decided == EITHER, doubt, -1).argmax()
    for choice in (OPEN, CLOSED):
        decided = branch.decided.copy()
        decided[t] = choice
        yield decided
