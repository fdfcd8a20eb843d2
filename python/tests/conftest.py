import sys
from pathlib import Path

import pytest

import ductilab

REPOSITORY = Path(__file__).parents[2]
sys.path.append(str(REPOSITORY / "python" / "examples"))


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def plate() -> ductilab.Scene:
    """It is 4 by 10 mm, and breaks within a second."""
    return ductilab.Scene(REPOSITORY / "tests" / "scenes" / "small.ron")
