"""Where the test data is, and seeded random problems."""

import json
import random
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"


def cases(name):
    return json.loads((ROOT / "tests" / "cases" / f"{name}.json").read_text())


def outside(path):
    """A file that belongs to others and is not in this repository."""
    if not (SHARED / path).exists():
        pytest.skip(f"{path} is not beside the checkout")
    return SHARED / path


def random_terms(seed, periods=(1, 8), kinds=("orders", "stock"), chance=0.3):
    """Keyword arguments of a small problem in whole quantities.

    `kinds` picks from buying terms on "orders", those on "stock", and "curves".
    """
    rng = random.Random(seed)
    length = rng.randint(*periods)

    def each(draw):
        return [draw() for _ in range(length)] if rng.random() < 0.4 else draw()

    def rate(most):
        return each(
            lambda: rng.choice([0, 1, round(rng.uniform(0, most), 2), round(rng.uniform(0, most), 2)])
        )

    def sometimes(draw, otherwise):
        return [draw() if rng.random() < 0.25 else otherwise for _ in range(length)]

    terms = {
        "demand": [rng.choice([0, rng.randint(0, 12), rng.randint(0, 12)]) for _ in range(length)],
        "min_order": rng.choice([0, rng.randint(1, 10), rng.randint(1, 25)]),
        "setup_cost": rate(40),
        "unit_cost": rate(6),
        "holding_cost": rate(3),
        "backlog_cost": rng.choice([None, rate(6), rate(6)]),
        "allow_surplus": rng.random() < 0.3,
    }
    optional = {"lead_time": rng.randint(0, 2), "max_order": sometimes(lambda: 0, None)}
    if "orders" in kinds:
        starts = sorted(rng.sample(range(1, 30), rng.randint(1, 3)))
        optional |= {
            "min_order": each(lambda: rng.randint(0, 15)),
            "max_order": each(lambda: rng.choice([0, None, *range(6, 30, 2)])),
            "pack_size": rng.randint(1, 6),
            "price_breaks": [(start, round(rng.uniform(0, 6), 1)) for start in starts],
            "discount": "incremental",
            "truck_size": rng.randint(1, 15),
        }
    if "stock" in kinds:
        optional |= {
            "opening_stock": rng.randint(-5, 20),
            "receipts": sometimes(lambda: rng.randint(1, 12), 0),
            "safety_stock": each(lambda: rng.randint(0, 6)),
            "max_stock": each(lambda: rng.choice([None, *range(3, 40, 3)])),
            "fixed_orders": sometimes(lambda: rng.choice([0, rng.randint(1, 12)]), None),
        }
    terms |= {name: value for name, value in optional.items() if rng.random() < chance}
    if "stock" in kinds and rng.random() < 0.1:
        terms["backlog_cost"] = sometimes(lambda: None, 2)
    if "truck_size" in terms:
        terms["truck_cost"] = rng.randint(0, 30)
    if "curves" in kinds:
        terms |= {f"{name}_curve": rng.choice([0.3, 0.7, 0.9, 1]) for name in ("order", "holding", "backlog")}
    return terms


def ongoing_terms(seed, periods=(1, 6), chance=0.3):
    """`random_terms` with demand that goes on, and a last holding cost that keeps lots small."""
    terms, rng = random_terms(seed, periods, chance=chance), random.Random(-seed)
    holding = terms["holding_cost"]
    holding = holding if isinstance(holding, list) else [holding] * len(terms["demand"])
    rates = [4, 2.5, round(rng.uniform(0.5, 9), 3)] + ["average"] * any(terms["demand"])
    return terms | {"holding_cost": [*holding[:-1], max(holding[-1], 1)], "demand_after": rng.choice(rates)}


def steady_terms(seed, periods=(1, 8), chance=0.3):
    """`random_terms` that change little by period, as most buyers' do. Round rates make many plans tie."""
    terms, rng = random_terms(seed, periods, chance=chance), random.Random(-seed)
    length = len(terms["demand"])

    def steady(*values):
        usual = rng.choice(values)
        wobbles = [rng.choice(values) if rng.random() < 0.15 else usual for _ in range(length)]
        return wobbles if rng.random() < 0.25 else usual

    terms |= {
        "min_order": steady(0, 3, 8, 12, 25),
        "max_order": steady(None, None, None, None, 0, 30, 90),
        "setup_cost": steady(0, 2, 10, 40),
        "unit_cost": steady(3, 4, 6),
        "holding_cost": steady(0, 0.1, 0.5, 1, 1, 2),
        "backlog_cost": steady(None, None, 0, 0.3, 1, 3, 3),
    }
    last_holding = (
        terms["holding_cost"][-1] if isinstance(terms["holding_cost"], list) else terms["holding_cost"]
    )
    return terms | {"demand_after": rng.choice([None, None, 4.5]) if last_holding else None}
