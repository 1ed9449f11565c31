"""Sharing a process: threads, Ctrl-C and forks."""

import multiprocessing
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import gdstk
import numpy as np
import pytest
from numpy.typing import NDArray

import rectsweep


def mesh(bars: int) -> NDArray[np.int64]:
    rows = np.array([[0, 2 * at, 2 * bars, 2 * at + 1] for at in range(bars)])
    return np.vstack([rows, rows[:, [1, 0, 3, 2]]])


def endless_sweep(_: Path) -> None:
    boxes = np.random.default_rng(1).integers(0, 10**9, (300_000, 4))
    rectsweep.covered(boxes, 50_000).rects()


def endless_merge(output: Path) -> None:
    via = gdstk.Cell("via").add(gdstk.rectangle((0, 0), (1, 1)))
    farm = gdstk.Cell("farm").add(gdstk.Reference(via, columns=30_000, rows=30_000, spacing=(2, 2)))
    rectsweep.read(farm, max_shapes=1e12).merge(output=output)


def cpu_seconds_of_a_pause() -> float:
    before = time.process_time()
    time.sleep(0.2)
    return time.process_time() - before


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("endless", [endless_sweep, endless_merge])
def test_another_thread_runs_and_its_ctrl_c_stops_the_work(
    endless: Callable[[Path], None], tmp_path: Path
) -> None:
    output = tmp_path / "kept.gds"
    output.write_text("before")
    # A shell's background job starts with the signal ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer is Python code, so it fires during the call only if the GIL is released.
    timer = threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            endless(output)
    finally:
        timer.cancel()
        timer.join()
        signal.signal(signal.SIGINT, inherited)
    assert any(cpu_seconds_of_a_pause() < 0.02 for _ in range(50)), "the threads never stop"
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"before"]
    assert rectsweep.union_area(mesh(5000)).area == 3 * 5000**2


def figures(layout: rectsweep.Layout) -> tuple[object, ...]:
    live = rectsweep.LiveUnion(mesh(5000))
    live.remove(0)
    return rectsweep.union_area(mesh(5000)), live.area, layout.area(), layout.density("met1")


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_workers_after_a_first_call(method: str) -> None:
    layout = rectsweep.read("testdata/sample.gds", tech="sky130")
    expected = figures(layout)
    with multiprocessing.get_context(method).Pool(2) as pool:
        assert pool.map_async(figures, [layout] * 3).get(timeout=120) == [expected] * 3
        with pytest.raises(rectsweep.ReadError, match="Cargo.toml"):
            pool.apply_async(rectsweep.read, ["Cargo.toml"]).get(timeout=120)
    assert figures(layout) == expected


def test_threads_share_a_layout_and_a_live_union() -> None:
    layout = rectsweep.read("testdata/sample.gds", tech="sky130")
    live = rectsweep.LiveUnion()
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(figures, [layout] * 6)) == [figures(layout)] * 6
        handles = threads.map(live.insert, mesh(100))
        assert (sorted(handles), live.area) == (list(range(200)), 3 * 100**2)


def test_results_are_pickled() -> None:
    boxes = mesh(3)
    report = rectsweep.read("testdata/wires.csv").report()
    for found in [rectsweep.measure_components(boxes), rectsweep.union(boxes).polygons(), report]:
        assert repr(pickle.loads(pickle.dumps(found))) == repr(found)
