"""The examples in the docstrings and the manual."""

import doctest
import importlib
import inspect
import pkgutil
from pathlib import Path

import pytest

import rectsweep


def test_the_docstrings_run(tmp_path: Path) -> None:
    names = [f"rectsweep.{module.name}" for module in pkgutil.iter_modules(rectsweep.__path__)]
    modules = [rectsweep, *map(importlib.import_module, names)]
    results = [doctest.testmod(module, extraglobs={"folder": tmp_path}) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 40


def test_the_manual_runs() -> None:
    result = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
    assert result.failed == 0 < result.attempted


@pytest.mark.parametrize("owner", [rectsweep, rectsweep.Layout])
def test_every_function_and_question_has_an_example(owner: object) -> None:
    functions = inspect.getmembers(owner, inspect.isfunction)
    public = {name: function.__doc__ or "" for name, function in functions if name[0] != "_"}
    assert public
    assert [name for name, text in public.items() if ">>>" not in text] == []
