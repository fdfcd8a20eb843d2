"""Phase-field ductile fracture. Units are mm, N, MPa and s, and `docs/python.md` is the manual."""

from . import _native
from ._errors import Doubt, Error, GaveUp
from ._result import Crack, Frame, Result, figure, load
from ._scene import Mesh, Scene
from ._solving import Calibration, Simulation, calibrate, run, sweep

__version__: str = _native.VERSION
__all__ = [
    "Calibration",
    "Crack",
    "Doubt",
    "Error",
    "Frame",
    "GaveUp",
    "Mesh",
    "Result",
    "Scene",
    "Simulation",
    "calibrate",
    "figure",
    "load",
    "run",
    "sweep",
]
