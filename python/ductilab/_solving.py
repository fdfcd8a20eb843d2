"""Runs, stepped runs, sweeps and calibrations."""

from __future__ import annotations

import itertools
import json
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import Doubt, Error, GaveUp
from ._result import Reals, Result
from ._scene import Path, Scene, to_json

Source = Scene | Path | Mapping[str, Any]


def _by_path(name: str, values: object) -> Mapping[str, Any]:
    if not isinstance(values, Mapping):
        raise Error(f'`{name}` is a dictionary of paths and their values, such as {{"material.young": ...}}')
    return values


def _changed(scene: Source, changes: Mapping[str, Any] | None) -> Scene:
    changed = Scene(**scene) if isinstance(scene, Mapping) else Scene(scene)
    for path, value in _by_path("set", changes or {}).items():
        changed[path] = value
    return changed


def _listed(path: str, values: object) -> list[Any]:
    listed = list(values) if isinstance(values, Iterable) and not isinstance(values, str | Mapping) else []
    if not listed:
        raise Error(f"{path}: give a list of one value or more")
    return listed


def _count(threads: int | None) -> int:
    """0 stands for every core."""
    if threads is not None and threads not in range(1, 1025):
        raise Error(f"threads is {threads!r}, but must be from 1 to 1024, or None for one on each core")
    return int(threads or 0)


def _concluded(result: Result) -> Result:
    if result.status == "failed":
        error = GaveUp(result.summary)
        error.result = result
        raise error
    for doubt in result.doubts:
        warnings.warn(doubt, Doubt, stacklevel=3)
    return result


def run(scene: Source, set: Mapping[str, Any] | None = None, *, threads: int | None = None) -> Result:
    """Solves a scene, a scene file or a built-in scene, with the fields in `set` changed. It writes nothing."""
    return _concluded(Result(_native.solve([_changed(scene, set)._own], _count(threads))[0]))


def sweep(
    scene: Source,
    vary: Mapping[str, Iterable[Any]],
    set: Mapping[str, Any] | None = None,
    *,
    threads: int | None = None,
) -> list[Result]:
    """Solves every combination of the values, side by side. The last path changes fastest.

    A case in which the solver gives up stays in the list, with the status `failed`.
    """
    base = _changed(scene, set)
    lists = {path: _listed(path, values) for path, values in _by_path("vary", vary).items()}
    cases = [dict(zip(vary, values, strict=True)) for values in itertools.product(*lists.values())]
    runs = _native.solve([_changed(base, case)._own for case in cases], _count(threads))
    results = [Result(one, case) for one, case in zip(runs, cases, strict=True)]
    for result in results:
        for doubt in [result.summary] if result.status == "failed" else result.doubts:
            warnings.warn(f"{result._name()}: {doubt}", Doubt, stacklevel=2)
    return results


class Simulation:
    """A scene that is solved one load step at a time. It starts at the unloaded body."""

    def __init__(self, scene: Source, set: Mapping[str, Any] | None = None, *, threads: int | None = None) -> None:
        self._own = _native.Simulation(_changed(scene, set)._own, _count(threads))

    def step(self) -> bool:
        """Solves the next step, whose size the solver chooses. False means that the run has ended."""
        if self._own.step():
            return True
        _concluded(self.result)
        return False

    @property
    def result(self) -> Result:
        """The run so far. Its last frame is that of the last step."""
        return Result(self._own.run())

    @property
    def points(self) -> dict[str, NDArray[Any]]:
        """The integration points at the last step, cell by cell, without any averaging."""
        cells, numbers = self._own.points()
        shapes = {"position": (-1, 3), "stress": (-1, 3, 3)}
        arrays = {name: np.frombuffer(values).reshape(shapes.get(name, (-1,))) for name, values in numbers}
        return {"cell": np.frombuffer(cells, np.int64), **arrays}


@dataclass(frozen=True, eq=False)
class Calibration:
    """A fitted material, as a scene takes it. `curves` and `scenes` have each test by its name."""

    material: dict[str, Any]
    curves: dict[str, Reals]
    """Rows of extension and force."""
    scenes: dict[str, Scene]
    remarks: list[str]
    """What was fitted, what was held, and what the tests cannot decide."""
    doubts: list[str]


def calibrate(study: Mapping[str, Any] | Path, out: Path | None = None, *, threads: int | None = None) -> Calibration:
    """Fits a material to a study: a file, a built-in name, or a dictionary of a study's fields.

    With `out` it writes that folder as `ductilab calibrate` does, and goes on from the runs that are there.
    """
    if isinstance(study, Mapping):
        text, scenes = _native.calibrate("", to_json({"version": 1, **study}), out, _count(threads))
    else:
        text, scenes = _native.calibrate(study, None, out, _count(threads))
    report = json.loads(text)
    curves = {name: np.array(curve, dtype=np.float64).reshape(-1, 2) for name, curve in report["curves"]}
    for doubt in report["warnings"]:
        warnings.warn(doubt, Doubt, stacklevel=2)
    named = {name: Scene._of(scene) for name, scene in zip(curves, scenes, strict=True)}
    return Calibration(report["material"], curves, named, report["remarks"], report["warnings"])
