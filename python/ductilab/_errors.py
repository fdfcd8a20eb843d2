"""What the package raises, and what it warns of."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class Error(Exception):
    """Bad input. The text names the cause and the fix."""


class GaveUp(Error):
    """The solver could not go on. `result` has the steps of a run up to there."""

    result: Result | None = None


class Doubt(UserWarning):
    """A reason not to trust a result, with its remedy."""
