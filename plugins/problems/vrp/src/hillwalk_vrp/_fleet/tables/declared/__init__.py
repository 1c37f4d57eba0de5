"""The declared tables and columns."""

from hillwalk_vrp._fleet.tables.declared import breaks, orders, travel, vehicles

LAYOUTS = (
    orders.ORDERS,
    orders.ORDERS_ALONE,
    vehicles.VEHICLES,
    orders.DEPOTS,
    orders.DEPOTS_WITH_FLEET,
    orders.PLACES,
    breaks.BREAKS,
    travel.TIMES,
    travel.LENGTHS,
    travel.LEG_LIST,
)
