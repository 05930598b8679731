"""Shapes on the globe to outlines on the page."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from firstyear.loaders.places.boundaries.shapes import Shape

Outline = list[np.ndarray]  # Rings of points, with north up.


def projected(shapes: Sequence[Shape], wanted: set[int], *, is_drawn: bool) -> dict[int, Outline]:
    """Every shape, in a projection that suits the wanted ones. Coordinates that are no degrees stay as they are."""
    outlines = {n: [np.array(ring, float) for rings in s.polygons for ring in rings] for n, s in enumerate(shapes)}
    mainlands = np.vstack([max(outlines[number], key=len) for number in wanted])
    if is_drawn or np.abs(mainlands[:, 0]).max() > 360 or np.abs(mainlands[:, 1]).max() > 90:
        return {n: [ring * (1, -1 if is_drawn else 1) for ring in rings] for n, rings in outlines.items()}
    is_world = np.ptp(np.quantile(mainlands[:, 0], [0.02, 0.98])) > 200 and np.ptp(mainlands[:, 1]) > 60
    middle = 10.0 if is_world else float(np.degrees(np.angle(np.exp(1j * np.radians(mainlands[:, 0])).mean())))
    narrowing = np.cos(np.radians((mainlands[:, 1].min() + mainlands[:, 1].max()) / 2))

    def flat(ring: np.ndarray) -> np.ndarray:
        east = np.unwrap(ring[:, 0] - middle, period=360)  # A ring may cross the date line.
        east -= 360 * np.round(east.mean() / 360)
        return _equal_earth(east, ring[:, 1]) if is_world else np.column_stack([east * narrowing, ring[:, 1]])

    return {number: list(map(flat, rings)) for number, rings in outlines.items()}


def _equal_earth(east: np.ndarray, north: np.ndarray) -> np.ndarray:
    """Šavrič, Patterson and Jenny (2019), International Journal of Geographical Information Science 33:454-465."""
    angle = np.arcsin(np.sqrt(3) / 2 * np.sin(np.radians(north)))
    height = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    return np.column_stack([2 / np.sqrt(3) * np.radians(east) * np.cos(angle) / height.deriv()(angle), height(angle)])
