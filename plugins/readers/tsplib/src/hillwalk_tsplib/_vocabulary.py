"""The words that TSPLIB, LKH-3 and PyVRP define, whether or not a problem here uses them."""

from __future__ import annotations

DESCRIPTIVE = frozenset(
    {
        *("NAME", "COMMENT", "TYPE", "BEST_KNOWN", "OPTIMUM", "OPTIMAL_VALUE"),
        *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT"),
    }
)
"""Keys that only describe the file or the layout of a section, so that none can hide a rule."""

FOR_PICTURES = ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")

NEUTRAL = {"SALESMEN": "1", "VEHICLES": "1", "SCALE": "1", "DEMAND_DIMENSION": "1"}
"""The values that ask nothing of a problem which does not know the key."""

MEANINGS = {
    "CAPACITY": "a vehicle's capacity",
    "DEMAND_DIMENSION": "several kinds of load",
    "DISTANCE": "a limit on a route's length",
    "GRID_SIZE": "the size of a torus",
    "GTSP_SETS": "clusters",
    "RELEASE_TIME": "release times",
    "RISK_THRESHOLD": "a limit on a route's risk",
    "SALESMEN": "the size of a fleet",
    "SCALE": "a factor on the distances",
    "SERVICE_TIME": "service times",
    "VEHICLES": "the size of a fleet",
    "VEHICLES_FIXED_COST": "a cost for each vehicle",
    "VEHICLES_MAX_DISTANCE": "a limit on a route's distance",
    "VEHICLES_MAX_DURATION": "a limit on a route's duration",
    "VEHICLES_MAX_RELOADS": "reloading",
    "VEHICLES_UNIT_DISTANCE_COST": "a cost for each unit of distance",
    "BACKHAUL_SECTION": "backhauls",
    "CAPACITY_SECTION": "a capacity for each vehicle",
    "CTSP_SET_SECTION": "cities that belong to one salesman",
    "DEMAND_SECTION": "demands",
    "DEPOT_SECTION": "depots",
    "DRAFT_LIMIT_SECTION": "draft limits",
    "EDGE_DATA_SECTION": "a graph that is not complete",
    "FIXED_EDGES_SECTION": "edges that must be used",
    "GTSP_SET_SECTION": "clusters",
    "LINEHAUL_SECTION": "deliveries beside backhauls",
    "MUTUALLY_EXCLUSIVE_GROUP_SECTION": "groups of alternative clients",
    "PICKUP_AND_DELIVERY_SECTION": "pickups and deliveries",
    "PRIZE_SECTION": "optional clients with prizes",
    "RELEASE_TIME_SECTION": "release times",
    "REQUIRED_NODES_SECTION": "optional nodes",
    "SERVICE_TIME_SECTION": "service times",
    "TIME_WINDOW_SECTION": "time windows",
    "TOUR_SECTION": "a tour",
    "VEHICLES_ALLOWED_CLIENTS_SECTION": "the clients that each vehicle may serve",
    "VEHICLES_DEPOT_SECTION": "a depot for each vehicle",
    "VEHICLES_FIXED_COST_SECTION": "a fixed cost that differs by vehicle",
    "VEHICLES_MAX_DISTANCE_SECTION": "a limit on distance that differs by vehicle",
    "VEHICLES_MAX_DURATION_SECTION": "a limit on duration that differs by vehicle",
    "VEHICLES_MAX_RELOADS_SECTION": "reloading",
    "VEHICLES_RELOAD_DEPOT_SECTION": "reloading",
    "VEHICLES_UNIT_DISTANCE_COST_SECTION": "a cost of distance that differs by vehicle",
}
"""What each key or section that states a rule is about."""

VALUES = {
    "TYPE": frozenset(
        {
            *("TSP", "ATSP", "SOP", "HCP", "HPP", "TOUR", "GTSP", "AGTSP", "CTSP", "MLP", "TRP"),
            *("TSPTW", "TSPDL", "TSPPD", "STTSP", "PDTSP", "PDTSPF", "PDTSPL", "PDPTW"),
            *("1-PDTSP", "M-PDTSP", "M1-PDTSP", "CVRP", "ACVRP", "DCVRP", "CCVRP", "OVRP"),
            *("VRPTW", "CVRPTW", "VRPB", "VRPBTW", "VRPMPD", "VRPSPD", "VRPSPDTW"),
            *("RCTVRP", "RCTVRPTW", "HFVRP", "MDVRP", "MDVRPTW", "MTVRPTWR", "PCVRPTW", "SDVRPTW"),
        }
    ),
    "EDGE_WEIGHT_TYPE": frozenset(
        {
            *("CEIL_3D", "EXACT_2D", "EXACT_3D", "FLOOR_2D", "FLOOR_3D", "TOR_2D", "TOR_3D"),
            *("GEOM", "GEO_MEEUS", "GEOM_MEEUS", "SPECIAL"),
        }
    ),
}
"""Values that are no slips of the pen, however close they are to one that is supported."""
