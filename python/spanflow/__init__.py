"""Shrink a weighted graph to a spanner, in which no distance grows by more than a chosen factor.

>>> import networkx as nx
>>> import spanflow
>>> G = nx.Graph()
>>> G.add_weighted_edges_from([("Ayr", "Bath", 3), ("Bath", "Cork", 4), ("Ayr", "Cork", 6)])
>>> list(spanflow.spanner(G, 1.5).edges)
[('Ayr', 'Bath'), ('Bath', 'Cork')]

`help(spanflow.spanner)` lists the kinds of graph and the options.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from spanflow._native import VERSION

__version__ = VERSION
__all__ = [
    "Detour",
    "Difference",
    "Edges",
    "LiveSpanner",
    "Oracle",
    "PointReport",
    "Points",
    "Report",
    "Sweep",
    "SweepRow",
    "Verdict",
    "backbone",
    "backbone_mask",
    "detours",
    "distortion",
    "read",
    "report",
    "spanner",
    "spanner_mask",
    "sweep",
    "verify",
]

if TYPE_CHECKING:
    from spanflow._backbone import backbone, backbone_mask, distortion
    from spanflow._detours import Detour, detours
    from spanflow._edges import Edges, read
    from spanflow._live import Difference, LiveSpanner
    from spanflow._oracle import Oracle
    from spanflow._point_networks import PointReport
    from spanflow._points import Points
    from spanflow._spanner import Report, report, spanner, spanner_mask
    from spanflow._sweep import Sweep, SweepRow, sweep
    from spanflow._verify import Verdict, verify
else:
    # The command and every `import networkx` come through here, and should not wait for NumPy.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'spanflow' has no attribute {name!r}")
        modules = ("backbone", "detours", "edges", "live", "oracle", "spanner", "sweep", "verify")
        for module in modules:
            found = vars(import_module(f"spanflow._{module}"))
            globals().update({public: found[public] for public in __all__ if public in found})
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
