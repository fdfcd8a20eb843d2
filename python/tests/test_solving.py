import os
import pickle
import signal
import threading
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pytest

import ductilab
from ductilab import Scene

PLANE_STRAIN_MODULUS = 72_500 / (1 - 0.33**2)


def test_a_run_gives_arrays_and_writes_nothing() -> None:
    result = ductilab.run("holed_plate", set={"material.young": 60000})
    damage = result.frames[-1].fields["damage"]
    assert isinstance(result.history["force"], np.ndarray) and damage.shape == (len(result.mesh.nodes),)
    assert damage.max() == pytest.approx(1, abs=0.01) and len(result.regions) == len(result.mesh.cells)
    assert (result.verdict, result.doubts, result.scene["material.young"]) == ("cracked_through", [], 60000)
    assert result.cracks[0].lines[0].shape[1] == 3 and result.estimated_error is not None
    assert os.listdir() == []


def test_a_stepped_run_is_the_same_run_and_its_points_obey_hooke(plate: Scene) -> None:
    simulation = ductilab.Simulation(plate)
    assert simulation.step() and simulation.result.status == "running"
    points, strain = simulation.points, simulation.result.frames[-1].displacement / 10
    assert points["volume"].sum() == pytest.approx(40) and points["position"].shape == (16 * 40 * 4, 3)
    assert points["stress"][:, 1, 1] == pytest.approx(PLANE_STRAIN_MODULUS * strain, rel=5e-3)
    while simulation.step():
        pass
    assert np.array_equal(simulation.result.history["force"], ductilab.run(plate, threads=1).history["force"])
    assert simulation.points["damage"].max() > 0.9 and not simulation.step()


def test_a_sweep_gives_each_combination_in_order(plate: Scene) -> None:
    vary = {"material.young": np.array([50e3, 70e3]), "material.coalescence.beta": [0.5, 0.6]}
    results = ductilab.sweep(plate, vary)  # type: ignore[arg-type]
    assert [tuple(result.values.values()) for result in results] == [(50e3, 0.5), (50e3, 0.6), (70e3, 0.5), (70e3, 0.6)]
    assert np.array_equal(results[3].history["force"], ductilab.run(plate, results[3].values).history["force"])
    with pytest.raises(ductilab.Error, match="must be above 0"):
        ductilab.sweep(plate, {"material.young": [70e3, -1]})


def test_a_result_is_saved_loaded_pickled_and_drawn(plate: Scene) -> None:
    result = ductilab.run(plate)
    result.save("a.ductilab")
    result.save("folder")
    for copy in [ductilab.load("a.ductilab"), ductilab.load("folder"), pickle.loads(pickle.dumps(result))]:
        assert (copy.break_displacement, copy.verdict) == (result.break_displacement, result.verdict)
        assert np.array_equal(copy.frames[-1].fields["damage"], result.frames[-1].fields["damage"])
    assert Path("folder/history.csv").exists()
    assert "Force (N)" in "".join(ElementTree.fromstring(result._repr_svg_() or "").itertext())
    ductilab.figure(result, "a.png", fields=["damage", "von_mises"], size=(800, 400))
    assert Path("a.png").read_bytes()[16:24] == (800).to_bytes(4, "big") + (400).to_bytes(4, "big")
    ductilab.figure("a.ductilab", "a.svg", fields={"von_mises": (0, 888)})
    assert ">888<" in Path("a.svg").read_text(encoding="utf-8")
    with pytest.raises(ductilab.Error, match="this figure needs"):
        ductilab.figure(result, "a.pdf", size=(85, 60), font_size=12)
    with pytest.raises(ductilab.Error, match="the fields are: damage"):
        ductilab.figure(result, "a.pdf", fields="damag")


def test_doubts_are_warnings(plate: Scene) -> None:
    with pytest.warns(ductilab.Doubt) as warned:
        result = ductilab.run(plate, {"geometry.cells": [2, 5]})
    assert [str(warning.message) for warning in warned] == result.doubts


def test_a_run_that_gives_up_raises_with_what_it_has(plate: Scene) -> None:
    crushed = {"conditions.2.by": -11, "material.fracture": None, "material.hardening": None, "geometry.cells": [1, 1]}
    plate["conditions"] = plate["conditions"][:3]
    with pytest.raises(ductilab.GaveUp, match="gave up") as raised:
        ductilab.run(plate, crushed)
    assert raised.value.result is not None and len(raised.value.result.history["force"]) > 5


def interrupt_soon() -> None:
    """Only a run that has let go of the interpreter's lock lets this thread do its work."""
    # A shell tells the jobs that it starts in the background to ignore Ctrl+C.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()


@pytest.mark.parametrize(
    "work",
    [
        lambda: ductilab.run("beam_3d_fine"),
        lambda: ductilab.sweep("beam_3d_fine", {"material.young": [7e4, 8e4, 9e4]}),
        lambda: ductilab.calibrate("qp1200_locus"),
    ],
)
def test_ctrl_c_stops_work_that_would_take_many_minutes(work: Any) -> None:
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        work()


def test_a_stepped_run_goes_on_after_ctrl_c(plate: Scene) -> None:
    plate["geometry.cells"] = [32, 80]
    simulation = ductilab.Simulation(plate)
    interrupt_soon()
    with pytest.raises(KeyboardInterrupt):
        while True:
            simulation.step()
    while simulation.step():
        pass
    assert np.array_equal(simulation.result.history["force"], ductilab.run(plate).history["force"])


def test_a_calibration_recovers_a_typed_law_and_the_critical_energy(plate: Scene) -> None:
    plate["material.hardening"] = {"Formula": {"text": "345 + H*ep", "parameters": {"H": 1000}}}
    plate["conditions.2.by"], plate["loading.steps"] = 1, 100
    plate.save("plate.ron")
    history = ductilab.run(plate).history
    points = np.column_stack([history["displacement"], history["force"]])
    curve = {"name": "made up", "extension_unit": "mm", "force_unit": "N", "points": [[0, 0], *points.tolist()]}
    plate["material.hardening.parameters.H"], plate["material.fracture.critical_energy"] = 1400, 1.8
    test = {"name": "plate", "role": "Hardening", "specimen": {"Scene": {"path": "plate.ron"}}, "curves": [curve]}
    fit = {"hardening.parameters.H": [300, 2500], "fracture.critical_energy": [1, 2.5]}
    found = ductilab.calibrate({"tests": [test], "parameters": {"material": plate["material"], "fit": fit}})
    fitted = found.scenes["plate"]
    assert fitted["material.hardening.parameters.H"] == pytest.approx(1000, rel=0.05)
    assert found.material["fracture"]["critical_energy"] == pytest.approx(1.5, rel=0.03)
    assert found.curves["plate"][:, 1].max() == pytest.approx(points[:, 1].max(), rel=0.005)
    assert os.listdir() == ["plate.ron"]
