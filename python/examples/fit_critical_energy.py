"""Fits ψc, so that the plate with a hole breaks where a test did. SciPy's optimiser keeps its default settings."""

from typing import Any

from scipy.optimize import least_squares

import ductilab

MEASURED_BREAK = 1.077  # In mm. It stands for a test, and is where the plate breaks with ψc = 6 MPa.


def miss(values: Any) -> float:
    # The estimate of the error is worth having once, at the end.
    changes = {"material.fracture.critical_energy": values[0], "solver.estimate_error": False}
    broke = ductilab.run("holed_plate", set=changes).break_displacement
    if broke is None:
        raise RuntimeError(f"with ψc = {values[0]} MPa the plate does not break. Give it more travel")
    print(f"ψc = {values[0]:.7f} MPa breaks at {broke:.8f} mm")
    return broke - MEASURED_BREAK


def fit(first_guess: float) -> float:
    return float(least_squares(miss, [first_guess]).x[0])


if __name__ == "__main__":
    critical_energy = fit(4.0)
    print(f"ψc = {critical_energy:.3f} MPa")
    print(ductilab.run("holed_plate", set={"material.fracture.critical_energy": critical_energy}))
