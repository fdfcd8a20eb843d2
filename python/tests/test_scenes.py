from pathlib import Path
from typing import Any

import numpy as np
import pytest

import ductilab
from ductilab import Error, Mesh, Scene

STEEL = {"young": 200_000, "poisson": 0.0}
BUILT_IN = [path.stem for path in (Path(__file__).parents[2] / "scenes").glob("*.ron")] + ["upsetting", "ct_specimen"]


def bar(mesh: Mesh, **fields: Any) -> Scene:
    conditions = [
        {"Fix": {"on": {"Group": "left"}, "axes": ["X", "Y"]}},
        {"Traction": {"on": {"Group": "right"}, "value": [2, 0]}},
    ]
    return Scene(geometry=mesh, material=STEEL, conditions=conditions, loading={"steps": 2}, **fields)


def strip(**groups: Any) -> Mesh:
    """Two unit squares, of which the second is cut into triangles."""
    nodes = np.array([[0, 0], [1, 0], [2, 0], [0, 1], [1, 1], [2, 1]])
    cells: Any = [[0, 1, 4, 3], [1, 2, 5], [1, 5, 4]]
    return Mesh(nodes, cells, {"left": nodes[:, 0] == 0, "right": [2, 5]}, **groups)


def test_a_scene_of_arrays_with_a_region_obeys_hooke_and_survives_saving() -> None:
    soft = {"on": {"Group": "soft"}, "material": {**STEEL, "young": 50_000}}
    scene = bar(strip(cell_groups={"soft": [1, 2]}), regions=[soft])
    scene.save("bar.ron")
    for result in [ductilab.run(scene), ductilab.run("bar.ron")]:
        assert result.history["displacement"][-1] == pytest.approx(2 / 200_000 + 2 / 50_000, rel=1e-3)
        assert result.regions.tolist() == [0, 1, 1] and result.mesh.cells.tolist()[1] == [1, 2, 5, -1]
        assert result.frames[-1].fields["stress_xx"] == pytest.approx(2, rel=1e-3)


@pytest.mark.parametrize("name", BUILT_IN)
def test_each_field_of_a_built_in_scene_can_be_read_and_set_again(name: str) -> None:
    scene = Scene(name)
    copy = Scene(**scene[""])
    assert copy[""] == scene[""] and scene["material.young"] > 0


def test_fields_are_set_by_their_paths(plate: Scene) -> None:
    original = Scene(plate)
    plate["material.hardening"] = {"Formula": {"text": "Y + 100*ep", "parameters": {"Y": 200}}}
    plate["material.hardening.parameters.Y"] = np.float32(250)
    plate["material.scatter"] = {"of": "Toughness", "variation": 0.1, "length": 1}
    plate["material.scatter.seed"] = np.float64(7)
    plate["conditions[2].by"] = 0.2
    plate["geometry.cells"] = np.array([4, 10])
    plate["material.fracture.degradation"] = "Quadratic"
    plate["title"] = 'a "title"'
    plate["adapt"] = False
    assert plate["material.hardening.parameters"] == {"Y": 250} and plate["material.scatter.seed"] == 7
    assert [plate[path] for path in ["conditions.2.by", "geometry.cells", "title"]] == [0.2, [4, 10], 'a "title"']
    plate["material.fracture"] = None
    assert plate["material.fracture"] is None and original["material.fracture.length"] == 0.4
    assert original["material.scatter"] is None


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("material.yung", 1, "Did you mean `young`?"),
        ("material.young", "stiff", "a number is needed"),
        ("material.young", float("nan"), "not finite"),
        ("material.young", -1, "material.young: Young's modulus E is -1, but must be above 0"),
        ("material.young", object(), "cannot stand here"),
        ("material.hardening", {"Linear": {"yield_stress": 1}}, "missing field `modulus`"),
        ("material.hardening", {"Linar": {}}, "unknown variant `Linar`"),
        ("material.young.x", [1], "no such field"),
        ("material.scatter.seed", 1, "no `scatter` yet"),
        ("conditions.9", {}, "no entry 9"),
        ("material.fracture.degradation", {"Formula": {"text": "1 - d/2"}}, "It needs g(1) = 0"),
    ],
)
def test_a_bad_value_is_an_error_with_its_cause(plate: Scene, path: str, value: Any, words: str) -> None:
    with pytest.raises(Error) as raised:
        ductilab.run(plate, set={path: value})
    assert words in str(raised.value)


@pytest.mark.parametrize(
    ("nodes", "cells", "words"),
    [
        ([[0, 0], [1, 0], [0, 1]], [[1, 2, 3]], "names node 3, but there are 3, numbered from 0"),
        ([[0, 0], [1, 0], [0, 1]], [[0, 1]], "has 3 or 4"),
        ([[0, 0], [1, 0], [0, 1]], [[0.0, 1.0, 2.0]], "whole numbers"),
        ([[0, 0], [1, 0], [0, np.inf]], [[0, 1, 2]], "not finite"),
        ([[0, 0], [1, 0], [1, 1], [0, 1]], [[0, 1, 2, 3], [0, 1, 2]], "cells 0 and 1 overlap"),
        ([[0, 0], [1, 0], [0, 1]], [[0, 1, 2], [1, 2, 0]], "the same nodes"),
        ([0, 1, 2], [[0, 1, 2]], "2 or 3 coordinates"),
        ([[0, 0], [1, 0], [0, 1]], [0, 1, 2], "a row of corners"),
    ],
)
def test_a_bad_mesh_is_an_error_with_its_cause(nodes: Any, cells: Any, words: str) -> None:
    with pytest.raises(Error, match=words):
        bar(Mesh(nodes, cells))


def test_a_mask_of_numbers_is_not_taken_for_indices() -> None:
    with pytest.raises(Error, match="booleans"):
        strip(cell_groups={"soft": [0, 1, 1]})
