"""A group's shared rules, spelt out for every period. Pricing and the search read these."""

from typing import Any, NamedTuple

import numpy as np

from lotsize.model.quantities import Floats

ROUNDING = 1e-12
"""A value or a load is a sum of floats. It meets a limit that it misses by no more than this share."""


class SharedTerms(NamedTuple):
    """The first four have one value per period, and the last two one per item."""

    delivery_cost: Floats
    min_value: Floats
    min_load: Floats
    capacity: Floats  # infinite for none
    freight_cost: float
    free_from: float  # infinite if freight is never free
    truck_load: float  # infinite for no trucks
    truck_cost: float
    unit_loads: Floats
    setup_loads: Floats

    @property
    def has_threshold(self) -> bool:
        """Whether freight is paid for some deliveries and not for others."""
        return self.freight_cost > 0 and 0 < self.free_from < np.inf

    @property
    def value_matters(self) -> bool:
        return self.has_threshold or bool(self.min_value.any())

    @property
    def load_matters(self) -> bool:
        return bool(self.truck_cost or self.min_load.any() or np.isfinite(self.capacity).any())

    @property
    def ties_items(self) -> bool:
        charges = self.delivery_cost.any() or (self.freight_cost and self.free_from)
        return bool(charges or self.value_matters or self.load_matters)


def _each(value: Any, length: int) -> Floats:
    cells = value if isinstance(value, np.ndarray | tuple) else [value] * length
    return np.array([np.inf if cell is None else cell for cell in cells], np.float64)


def spell_out_shared(group: Any, length: int) -> SharedTerms:
    """The rules of anything that has the validated fields of a `Group` as attributes."""
    return SharedTerms(
        delivery_cost=_each(group.delivery_cost, length),
        min_value=_each(group.min_delivery_value, length),
        min_load=_each(group.min_delivery_load, length),
        capacity=_each(group.capacity, length),
        freight_cost=float(group.freight_cost),
        free_from=np.inf if group.free_freight_value is None else group.free_freight_value,
        truck_load=group.shared_truck_load or np.inf,
        truck_cost=float(group.shared_truck_cost),
        unit_loads=np.array(list(group.unit_loads.values())),
        setup_loads=np.array(list(group.setup_loads.values())),
    )


def falls_short(amount: Any, least: Any) -> Any:
    return amount < least * (1 - ROUNDING)


def exceeds(amount: Any, most: Any) -> Any:
    return amount > most * (1 + ROUNDING)


def trucks_for(load: Any, truck_load: float) -> Any:
    return np.ceil(load / (truck_load * (1 + ROUNDING)))
