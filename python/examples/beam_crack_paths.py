"""Draws Hu et al.'s figure of the beam with β = 0.1: the sooner toughness falls, the more the crack turns left."""

import sys
from pathlib import Path

import ductilab

STRAINS = [0.8, 0.4, 0.2, 0.1, 0.05]


def draw(path: Path) -> list[ductilab.Result]:
    results = ductilab.sweep("beam", {"material.coalescence.strain": STRAINS})
    labels = [f"ε₀ = {strain:g}" for strain in STRAINS]
    ductilab.figure(results, path, labels=labels, x_label="Deflection (mm)", size=(175, 170))
    return results


if __name__ == "__main__":
    for result in draw(Path(sys.argv[1] if len(sys.argv) > 1 else "beam.pdf")):
        print(result.values, f"peak {result.history['force'].max():.1f} N.", result.summary)
