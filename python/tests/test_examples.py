import re
from pathlib import Path

import beam_crack_paths
import fit_critical_energy
import numpy as np
import pytest
from pypdf import PdfReader

import ductilab


def test_least_squares_finds_the_critical_energy() -> None:
    assert fit_critical_energy.fit(4.0) == pytest.approx(6.0, rel=0.005)


def test_the_break_has_the_same_slope_over_a_tiny_change_and_a_large_one() -> None:
    energies = [6.0, 6.0 + 1e-7, 6.001, 6.2]
    results = ductilab.sweep("holed_plate", {"material.fracture.critical_energy": energies})
    breaks = np.array([result.break_displacement for result in results])
    slopes = (breaks[1:] - breaks[0]) / (np.array(energies[1:]) - 6.0)
    assert slopes[:2] == pytest.approx(slopes[2], rel=0.5)
    assert breaks == pytest.approx([result.history["displacement"][-1] for result in results], rel=0.006)


def test_the_beams_crack_to_the_papers_holes_and_the_figure_is_a_vector_pdf() -> None:
    results = beam_crack_paths.draw(Path("beam.pdf"))
    large, small = ((100, 9), 3), ((92, 7), 2)
    for result, (centre, radius) in zip(results, [large, large, small, small, small], strict=True):
        points = np.vstack([line for crack in result.cracks for line in crack.lines])
        assert np.linalg.norm(points[:, :2] - centre, axis=1).min() < radius + 0.3
    # That of an independent program.
    assert results[-1].history["force"].max() == pytest.approx(494, rel=0.01)
    (page,) = PdfReader("beam.pdf", strict=True).pages
    assert [float(side) * 25.4 / 72 for side in page.mediabox.upper_right] == pytest.approx([175, 170])
    assert "ε₀ = 0.05" in page.extract_text() and "Deflection (mm)" in page.extract_text()


def test_the_manuals_examples_run() -> None:
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text(encoding="utf-8")
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    names: dict[str, object] = {}
    for example in examples:
        exec(example, names)  # noqa: S102
    assert len(examples) >= 4 and Path("plate.pdf").exists()
