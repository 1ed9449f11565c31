"""Compare nets with those that KLayout's LayoutToNetlist extracts."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import klayout.db as db
from written import LIST_ALL, NAMES, joined, layers, shapes_of

# On a grid this much finer, an overlap is still there when it is shrunk by a step.
FINER = 4
# The shapes of a layer, each merged on its own.
Shapes = list[db.Region]


def extracted(stack: list[Shapes]) -> list[list[int]]:
    """The area of each net on each layer, where each layer connects to the next."""
    layout = db.Layout()
    top = layout.create_cell("TOP")
    indexes = [layout.layer() for _ in stack]
    for index, shapes in zip(indexes, stack, strict=True):
        for shape in shapes:
            top.shapes(index).insert(shape, db.ICplxTrans(float(FINER)))
    extractor = db.LayoutToNetlist(db.RecursiveShapeIterator(layout, top, []))
    conductors = [extractor.make_polygon_layer(index, f"layer {index}") for index in indexes]
    for conductor in conductors:
        extractor.connect(conductor)
    # KLayout also joins two layers that only touch. Ours must overlap, so they are connected
    # through the inside of their overlap.
    for number, (low, high) in enumerate(pairwise(conductors)):
        via = (low & high).sized(-1)
        extractor.register(via, f"via {number}")
        extractor.connect(low, via)
        extractor.connect(via, high)
    extractor.extract_netlist()
    circuit = extractor.netlist().circuit_by_name("TOP")
    nets = [
        [extractor.shapes_of_net(net, layer).merged() for layer in conductors]
        for net in (circuit.each_net() if circuit else [])
    ]
    # We keep a shape in one net even if its outline crosses itself and leaves its parts apart.
    for level, shapes in enumerate(stack):
        for shape in (shape for shape in shapes if shape.count() > 1):
            finer = shape.transformed(db.ICplxTrans(float(FINER)))
            near = [net for net in nets if net[level].bbox().overlaps(finer.bbox())]
            first, *others = [net for net in near if not (net[level] & finer).is_empty()]
            for other in others:
                first[:] = [own + more for own, more in zip(first, other, strict=True)]
                nets = [net for net in nets if net is not other]
    return sorted([layer.area() // FINER**2 for layer in net] for net in nets)


def net_faults(binary: Path, file: Path) -> Iterator[str]:
    """For a Manhattan layout: the nets of its layers, and of a layer and an expression."""
    a, b, c = shapes_of(file, NAMES)
    cut = joined(b) - joined(c)
    stacks = [
        (NAMES, [a, b, c]),
        (["1/0", "1/5-2/0"], [a, [db.Region(part) for part in cut.merged(True, 1).each()]]),
    ]
    for names, stack in stacks:
        flags = [word for pair in pairwise(names) for word in ["--connect", ",".join(pair)]]
        (found,) = layers(binary, "components", file, "--top", "TOP", *flags, LIST_ALL).values()
        areas = ({on["layer"]: on["area"] for on in net["layers"]} for net in found["largest"])
        ours = sorted([net.get(name, 0) for name in names] for net in areas)
        if ours != (theirs := extracted(stack)) or found["components"] != len(theirs):
            yield f"nets of {names}: {found['components']} are not KLayout's {len(theirs)}"
