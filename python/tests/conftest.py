from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def in_the_checkout(monkeypatch: pytest.MonkeyPatch) -> None:
    """Tests and examples name the files of testdata as a reader of the docs would."""
    monkeypatch.chdir(Path(__file__).parents[2])
