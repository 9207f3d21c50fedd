"""The terms that the items of a group share, each described once, as `fields` does for one item."""

from lotsize.model.fields import Field

DELIVERIES, FREIGHT, LOADS = "Deliveries", "Freight and trucks", "Loads"

# fmt: off
SHARED_FIELDS: dict[str, Field] = {field.name: field for field in (
    Field("delivery_cost", "Delivery cost", "money", 0, "per delivery", DELIVERIES,
          "Paid once for each delivery, however many items it holds.", per_period=True),
    Field("min_delivery_value", "Minimum order value", "money", 0, "per delivery", DELIVERIES,
          "The least that all the lines of one delivery may cost together, after price breaks.",
          per_period=True),
    Field("min_delivery_load", "Minimum load", "quantity", 0, "load", DELIVERIES,
          "The least that one delivery may weigh or fill, all its items together.", per_period=True),
    Field("capacity", "Capacity", "quantity", None, "load per {period}", DELIVERIES,
          "The largest load of one delivery; 0 closes the period.", per_period=True),
    Field("freight_cost", "Freight", "money", 0, "per delivery", FREIGHT,
          "Paid for a delivery worth less than the free-freight value, or for each one if there is none."),
    Field("free_freight_value", "Free freight from", "money", None, "per delivery", FREIGHT,
          "A delivery worth at least this pays no freight."),
    Field("shared_truck_load", "Truck load", "quantity", None, "load", FREIGHT,
          "The load that one truck carries, all items together; a part load pays for a whole truck."),
    Field("shared_truck_cost", "Cost of a truck", "money", 0, "per truck", FREIGHT,
          "Paid for each truck that a delivery needs."),
)}

LOAD_FIELDS: dict[str, Field] = {field.name: field for field in (
    Field("unit_loads", "Unit load", "quantity", 1, "load per unit", LOADS,
          "The weight, volume or machine time of one unit."),
    Field("setup_loads", "Setup load", "quantity", 0, "load per order", LOADS,
          "The load that an order of the item takes up whatever its size, such as a changeover time."),
)}
"""The terms of a group that have a value for each item."""
# fmt: on
