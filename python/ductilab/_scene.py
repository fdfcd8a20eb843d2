"""Scenes and meshes as Python values."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import Error

Path = str | os.PathLike[str]


@dataclass(init=False, eq=False)
class Mesh:
    """Nodes and first-order cells, with indices from 0.

    `nodes` has x and y, or x, y and z, in each row. `cells` has a cell's corners in each row, in VTK's order for
    triangles, quadrilaterals, tetrahedra and hexahedra. A row may be short, or end in -1. A condition or a region
    names a group as `{"Group": name}`.
    """

    nodes: NDArray[np.float64]
    cells: NDArray[np.int64]
    node_groups: dict[str, NDArray[np.int64]] = field(repr=False)
    cell_groups: dict[str, NDArray[np.int64]] = field(repr=False)

    def __init__(
        self,
        nodes: ArrayLike,
        cells: ArrayLike,
        node_groups: Mapping[str, ArrayLike] | None = None,
        cell_groups: Mapping[str, ArrayLike] | None = None,
    ) -> None:
        try:
            self.nodes = np.array(nodes, dtype=np.float64)
        except (TypeError, ValueError) as cause:
            raise Error(f"the nodes are not a table of numbers: {cause}") from None
        if self.nodes.ndim != 2 or self.nodes.shape[1] not in (2, 3):
            raise Error(f"the nodes have the shape {self.nodes.shape}. Give a row of 2 or 3 coordinates for each")
        self.cells = _indices("the cells", _padded(cells))
        if self.cells.ndim != 2:
            raise Error(f"the cells have the shape {self.cells.shape}. Give a row of corners for each")
        self.node_groups = {str(name): _group(name, it, len(self.nodes)) for name, it in (node_groups or {}).items()}
        self.cell_groups = {str(name): _group(name, it, len(self.cells)) for name, it in (cell_groups or {}).items()}


def _padded(cells: Any) -> Any:
    if isinstance(cells, list | tuple) and all(hasattr(row, "__len__") for row in cells):
        width = max(map(len, cells), default=0)
        return [[*row, *[-1] * (width - len(row))] for row in cells]
    return cells


def _indices(owner: str, numbers: ArrayLike) -> NDArray[np.int64]:
    array = np.asarray(numbers)
    if array.size and array.dtype.kind not in "iu":
        raise Error(f"{owner} must be whole numbers, but are of the type {array.dtype}")
    return array.astype(np.int64)


def _group(name: str, members: Any, count: int) -> NDArray[np.int64]:
    """From indices, or from a mask."""
    array = np.asarray(sorted(members) if isinstance(members, set) else members)
    if array.dtype != np.bool_:
        indices = _indices(f"the members of “{name}”", array).ravel()
        if len(indices) == count > 2 and np.isin(indices, [0, 1]).all():
            raise Error(f"the members of “{name}” look like a mask of 0 and 1. Give it as booleans, with astype(bool)")
        return indices
    if array.shape != (count,):
        raise Error(f"the mask of “{name}” has the shape {array.shape}. It needs {count} entries")
    return np.flatnonzero(array).astype(np.int64)


def to_json(value: Any) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, np.ndarray | np.generic):
            return other.tolist()
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, Mapping):
            return dict(other)
        raise Error(f"a {type(other).__name__} cannot stand here. Use numbers, text, lists and dictionaries")

    try:
        return json.dumps(value, default=plain, allow_nan=False)
    except ValueError:
        raise Error("a number is not finite. Give a finite one") from None


def _inside(value: Any) -> Any:
    """A path leads through a choice, such as {"Linear": {...}}, without naming it."""
    if isinstance(value, dict) and len(value) == 1:
        ((name, inner),) = value.items()
        if name[:1].isupper() and isinstance(inner, dict | list):
            return inner
    return value


def _slot(tree: Any, path: str) -> tuple[Any, Any]:
    """The dictionary or list that holds a field, and the key there. The last name may be new."""
    holder, key = {"": tree}, ""
    for name in filter(None, re.split(r"[.\[\]]", path)):
        place: Any = _inside(_read(holder, key, path))
        if isinstance(place, list) and name.isdecimal():
            index: Any = int(name)
            holder, key = place, index  # type: ignore[assignment]
        elif isinstance(place, dict):
            holder, key = place, name
        else:
            raise Error(f"{path}: `{name}` would lie inside {place!r}, which has no such field. Set that as a whole")
    return holder, key


def _read(holder: Any, key: Any, path: str) -> Any:
    try:
        return holder[key]
    except KeyError:
        raise Error(f"{path}: there is no field `{key}` here. The fields are: {', '.join(holder)}") from None
    except IndexError:
        raise Error(f"{path}: there is no entry {key} among these {len(holder)}. They count from 0") from None


# Those that a scene leaves out while it does not use them.
_OPTIONAL = ("scatter", "locus")


class Scene:
    """A specimen with its material, supports, loads and settings.

    `source` is a built-in name, a scene or run file, a link, or another scene. `fields` replace those of the source,
    or make up a new scene. Fields are read and set by their paths, as in `scene["material.young"] = 60000`.
    """

    def __init__(self, source: Scene | Path | None = None, **fields: Any) -> None:
        if isinstance(source, Scene):
            self._own: _native.Scene = source._own
        elif source is not None:
            self._own = _native.Scene.open(source)
        else:
            meshes = {name: fields.pop(name) for name in ["geometry"] if isinstance(fields.get(name), Mesh)}
            stand_in = {name: {"Grid": {"size": [1, 1], "cells": [1, 1]}} for name in meshes}
            self._own, fields = _native.Scene.of_json(to_json({"version": 1, **stand_in, **fields})), meshes
        for path, value in fields.items():
            self[path] = value

    @classmethod
    def _of(cls, own: _native.Scene) -> Scene:
        scene = cls.__new__(cls)
        scene._own = own
        return scene

    def __getitem__(self, path: str) -> Any:
        """A copy of the field. Changing that does not change the scene."""
        if path.startswith("dimensions.") and (size := self._own.dimension(path.partition(".")[2])) is not None:
            return size
        holder, key = _slot(json.loads(self._own.json()), path)
        return holder.get(key) if key in _OPTIONAL else _read(holder, key, path)

    def __setitem__(self, path: str, value: Any) -> None:
        """A value that cannot be read leaves the scene as it was. The scene as a whole is checked when it runs."""
        if isinstance(value, Mesh) and path == "geometry":
            nodes = np.pad(value.nodes, [(0, 0), (0, 3 - value.nodes.shape[1])])
            kinds = (value.node_groups, value.cell_groups)
            groups = [{name: members.tolist() for name, members in kind.items()} for kind in kinds]
            self._own = self._own.with_mesh(nodes.tolist(), value.cells.tolist(), groups)
            return
        try:
            plain = json.loads(to_json(value))
        except Error as cause:
            raise Error(f"{path}: {cause}") from None
        if isinstance(plain, dict | list):
            tree = json.loads(self._own.json())
            holder, key = _slot(tree, path)
            if isinstance(holder, list):
                _read(holder, key, path)
            holder[key] = plain
            self._own = self._own.with_json(to_json(tree))
        else:
            self._own = self._own.with_value(path, _as_in_a_file(plain))

    def __repr__(self) -> str:
        return f"<Scene {self['title']!r}>"

    def save(self, path: Path) -> None:
        """Writes a scene file for the window and the command line. A mesh of arrays is written beside it."""
        self._own.save(path)


def _as_in_a_file(value: str | float | bool | None) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    # A count, such as a seed, may come out of an array of floats.
    return str(int(value)) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else str(value)
