"""Exact union area, overlap depth and connected components of boxes and chip layouts.

A box is ``[x0, y0, x1, y1]``, two opposite corners. The functions take sequences of boxes, and
arrays of the shape (n, 4). With ``format="xywh"`` a box is a corner and a size, and with
``"cxcywh"`` a centre and a size. The columns of a data frame are read by their names. Among the
boxes may be rectilinear polygons that have a ``__geo_interface__``, as shapely's do. Shapes without
area are ignored.

>>> import rectsweep
>>> rectsweep.union_area([[0, 0, 10, 10], [5, 5, 15, 15]]).area
175

Layouts are read once, and then answer what the command line does.

>>> rectsweep.read("testdata/sample.gds", tech="sky130").area("met1")["met1"].area_um2
849.2812
"""

import os as _os

from . import _native, rows
from ._layout import Layout, Report, read
from ._live import LiveUnion
from ._native import LayoutWarning, ReadError
from ._overlay import (
    Overlay,
    Polygon,
    Polygons,
    covered,
    difference,
    intersection,
    intersection_over_union,
    union,
    xor,
)
from ._sweeps import (
    Clique,
    Components,
    MeasuredComponents,
    PairsBetween,
    UnionArea,
    connected_components,
    max_clique,
    measure_components,
    meeting_pairs,
    pair_count,
    pairs_between,
    union_area,
)
from ._table import Diff, Filled, Findings, NamedNets, Table

__version__ = _native.VERSION
__all__ = [
    "Clique",
    "Components",
    "Diff",
    "Filled",
    "Findings",
    "Layout",
    "LayoutWarning",
    "LiveUnion",
    "MeasuredComponents",
    "NamedNets",
    "Overlay",
    "PairsBetween",
    "Polygon",
    "Polygons",
    "ReadError",
    "Report",
    "Table",
    "UnionArea",
    "connected_components",
    "covered",
    "difference",
    "intersection",
    "intersection_over_union",
    "max_clique",
    "measure_components",
    "meeting_pairs",
    "pair_count",
    "pairs_between",
    "read",
    "rows",
    "union",
    "union_area",
    "xor",
]

if hasattr(_os, "register_at_fork"):
    _os.register_at_fork(before=_native.end_idle_threads)
