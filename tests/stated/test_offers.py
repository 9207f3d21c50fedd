"""Several suppliers for one item."""

import pytest

from lotsize import InfeasibleError, InputError, solve
from lotsize.stated.units import Stated
from tests.stated.helpers import item

FAR = {"supplier": "Far", "unit_cost": 4, "min_order": 60, "lead_time": 3}
NEAR = {"supplier": "Near", "unit_cost": 6, "min_order": 10, "lead_time": 1}
DEMAND = [0, 20, 25, 20, 30, 20]


def test_the_lowest_net_cost_wins_among_the_offers_that_have_a_plan():
    both = item(DEMAND, offers=(FAR, NEAR))
    assert both.problem().unit_cost == both.terms["unit_cost"] == 6
    assert both.problem(opening_stock=45).unit_cost == 4
    assert isinstance(both.quotes()["Far"], InfeasibleError)


def test_a_named_supplier_wins_and_a_keyword_wins_over_every_offer():
    both = item(DEMAND, offers=(FAR, NEAR), supplier="Near")
    assert both.problem(lead_time=0).unit_cost == 6
    assert both.problem(supplier="Far", lead_time=0).min_order == 60
    with pytest.raises(InputError, match='no offer from "Other"'):
        both.problem(supplier="Other")


def test_an_offer_with_no_price_never_wins_as_if_it_were_free():
    assert item(DEMAND, offers=({"supplier": "Blank"}, NEAR)).chosen().stated["supplier"] == "Near"


@pytest.mark.parametrize(
    ("other", "words"),
    [({"min_order": Stated(3, "drums")}, 'offer of "Far".*drums'), ({"currency": "USD"}, "mix currencies")],
)
def test_an_offer_that_cannot_be_compared_stops_the_choice(other, words):
    with pytest.raises(InputError, match=words):
        item(DEMAND, offers=(FAR | other, NEAR | {"currency": "EUR"})).problem()


def test_with_no_plan_from_anyone_the_error_says_why():
    with pytest.raises(InfeasibleError, match="lead time 3"):
        solve(item([9, 9, 9, 9], offers=(FAR, NEAR)).problem())
