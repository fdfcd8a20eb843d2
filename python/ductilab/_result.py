"""What a run has produced, and its figures."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import Doubt, Error
from ._scene import Mesh, Path, Scene

Reals = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Crack:
    """One connected crack, in the unloaded body: its centre line and branches, and its ends inside the body."""

    lines: list[Reals]
    tips: Reals
    length: float
    area: float


class Frame:
    """The mesh and the nodal fields at one load step. A mesh that adapts differs from frame to frame."""

    def __init__(self, run: _native.Run, index: int, reading: tuple[int, float, float]) -> None:
        self._run, self._index = run, index
        self.step, self.displacement, self.force = reading

    @cached_property
    def fields(self) -> dict[str, Reals]:
        """By their names in the result files, such as `damage`. `displacement` has three columns."""
        fields = {name: np.frombuffer(values) for name, values in self._run.fields(self._index)}
        return {**fields, "displacement": fields["displacement"].reshape(-1, 3)}

    @cached_property
    def mesh(self) -> Mesh:
        """Unloaded, with three coordinates for each node."""
        nodes, cells, _ = self._run.mesh(self._index)
        return Mesh(np.frombuffer(nodes).reshape(-1, 3), np.frombuffer(cells, np.int64).reshape(len(self.regions), -1))

    @cached_property
    def regions(self) -> NDArray[np.int64]:
        """For each cell: 0 in the scene's own material, and 1, 2, ... in its regions."""
        return np.frombuffer(self._run.mesh(self._index)[2], np.int64)

    @cached_property
    def cracks(self) -> list[Crack]:
        """The largest first."""
        return [
            Crack([_points(line) for line in crack["lines"]], _points(crack["tips"]), crack["length"], crack["area"])
            for crack in json.loads(self._run.cracks(self._index))
        ]

    def __repr__(self) -> str:
        return f"<Frame of step {self.step}: {self.displacement:.4g} mm, {self.force:.4g} N>"


def _points(rows: list[list[float]]) -> Reals:
    return np.array(rows, dtype=np.float64).reshape(-1, 3)


class Result:
    """A run, as far as it has come. `mesh`, `regions` and `cracks` are those of its last frame."""

    def __init__(self, run: _native.Run, values: Mapping[str, Any] | None = None) -> None:
        report = json.loads(run.report())
        self._run = run
        self.values: dict[str, Any] = dict(values or {})
        """Those that a sweep gave this case, by their paths."""
        self.history: dict[str, Reals] = {name: np.frombuffer(column) for name, column in run.history()}
        """The columns of `history.csv`, such as `force` and `displacement`, from step 1."""
        self.frames: list[Frame] = [Frame(run, index, reading) for index, reading in enumerate(report["frames"])]
        self.status: str = report["status"]
        """`completed`, `broken`, `failed`, `stopped` or `running`."""
        self.verdict: str | None = report["verdict"]
        """That of `report.json`, such as `cracked_through`, once the run has ended."""
        self.summary: str = report["summary"]
        self.doubts: list[str] = report["doubts"]
        """Each with its cause and its remedy. A sound run has none."""
        self.estimated_error: dict[str, Any] | None = report["estimated_error"]
        """As in `report.json`."""
        self.break_displacement: float | None = report["break_displacement"]
        """Where a damaged specimen's force falls through half its peak, found between the steps."""

    @property
    def scene(self) -> Scene:
        return Scene._of(self._run.scene())

    @property
    def mesh(self) -> Mesh:
        return self._last_frame().mesh

    @property
    def regions(self) -> NDArray[np.int64]:
        return self._last_frame().regions

    @property
    def cracks(self) -> list[Crack]:
        return self._last_frame().cracks

    def _last_frame(self) -> Frame:
        if not self.frames:
            raise Error(f"the run has no frames. {self.summary}")
        return self.frames[-1]

    def save(self, path: Path) -> None:
        """Writes a run file if the name ends in `.ductilab`, and otherwise a folder as `ductilab run` does."""
        self._run.save(path)

    def _name(self) -> str:
        return ", ".join(f"{path.rpartition('.')[2]} {value}" for path, value in self.values.items())

    def __repr__(self) -> str:
        doubts = "".join(f"\n  doubt: {doubt}" for doubt in self.doubts)
        return f"<Result of {len(self.history['step'])} steps: {self.summary or self.status}{doubts}>"

    def _repr_svg_(self) -> str | None:
        flags = ["--out=notebook.svg", "--size=200x80mm", "--font-size=9"]
        return _native.figure([(self._run, "")], flags, False).decode() if self.frames else None


def load(path: Path) -> Result:
    """Reads a run file, or the folder of a run."""
    run, damage = _native.Run.load(path)
    if damage:
        warnings.warn(damage, Doubt, stacklevel=2)
    return Result(run)


def _pair(name: str, numbers: Any, separator: str) -> str:
    try:
        first, second = numbers
        return f"{first:.9g}{separator}{second:.9g}"
    except (TypeError, ValueError):
        raise Error(f"{name} is {numbers!r}, but must be a pair of numbers, such as (85, 60)") from None


def figure(
    results: Result | Path | Sequence[Result | Path],
    path: Path,
    *,
    fields: str | Sequence[str] | Mapping[str, tuple[float, float] | None] = "damage",
    curve: bool = True,
    at: float | None = None,
    size: tuple[float, float] | None = None,
    font_size: float | None = None,
    title: str | None = None,
    x_label: str | None = None,
    y_label: str | None = None,
    labels: Sequence[str] = (),
) -> None:
    """Draws one result, or several side by side, as a `.pdf`, `.svg` or `.png`.

    `fields` may give each its range. With none it has the curves alone.
    `at` is the displacement to show, `size` is in mm, or in pixels for a
    PNG, and `font_size` is in points. `labels` name the results.
    """
    given = [results] if isinstance(results, Result | str | os.PathLike) else results
    shown = [one if isinstance(one, Result) else load(one) for one in given]
    names = [fields] if isinstance(fields, str) else list(fields)
    if isinstance(fields, Mapping):
        names = [name if span is None else f"{name}={_pair(name, span, ',')}" for name, span in fields.items()]
    if not shown or not (names or curve):
        raise Error("there is nothing to draw. Give a result, and a field or the curve")
    unit = "" if os.fspath(path).lower().endswith(".png") else "mm"
    options = [
        ("out", os.fspath(path)),
        ("at", at),
        ("size", None if size is None else _pair("size", size, "x") + unit),
        ("font-size", font_size),
        ("title", title),
        ("x-label", x_label),
        ("y-label", y_label),
        *[("field", name) for name in names],
        *[("label", label) for label in ([labels] if isinstance(labels, str) else labels)],
    ]
    flags = [f"--{name}={value}" for name, value in options if value is not None]
    flags += ["--only-curve"] * (not names) + ["--no-curve"] * (not curve)
    numbers = [f"Run {index + 1}" * (len(shown) > 1) for index in range(len(shown))]
    _native.figure([(it._run, it._name() or number) for it, number in zip(shown, numbers, strict=True)], flags, True)
