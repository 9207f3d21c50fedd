"""Background searches."""

from lotsize import Group, InfeasibleError, OutOfTimeError, Problem
from lotsize.scenarios.searching import Search, Searches

ITEMS = {
    "A": Problem([5, 5], unit_cost=10, holding_cost=1),
    "B": Problem([0, 8], unit_cost=4, holding_cost=1),
}
GROUP = Group(ITEMS, min_delivery_value=100)


def test_a_visitors_searches_take_turns_and_begin_only_when_asked():
    searches = Searches(first=Search(GROUP, 30), second=Search(GROUP.replace(capacity=1), 30))
    first, second = searches.values()
    searches.advance([first, second])
    assert first.ended.wait(300)
    assert (first.plan.total_cost, second.begun) == (145, False)
    searches.advance([first, second])
    assert second.ended.wait(300)
    assert isinstance(second.error, InfeasibleError)


def test_a_replaced_search_ends_and_a_plan_for_other_terms_is_only_a_hint():
    searches = Searches(only=Search(GROUP, 30))
    old, new = searches["only"], searches.replace("only", Search(GROUP, 30))
    assert isinstance(old.error, OutOfTimeError)
    searches.advance([old, new])
    assert new.ended.wait(300)
    assert Search(GROUP, 1, new.plan).plan is new.plan
    assert Search(GROUP.replace(min_delivery_value=200), 1, new.plan).plan is None
