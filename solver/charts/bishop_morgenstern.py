"""Bishop and Morgenstern's stability coefficients: F = m - n r_u.

Source: Bishop and Morgenstern (1960), as given by Favaretti.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from .unit_slope import UnitSlope, factors

CHART_RU = 0.5


def coefficients(slopes: Sequence[UnitSlope], ru: float = CHART_RU) -> list[tuple[float, float]]:
    """(m, n) for each dry slope: the line through its factors at r_u = 0 and at `ru`.

    The factor is not quite straight in r_u, so the line is exact only at those two.
    """
    fos = factors([replace(slope, ru=ratio) for slope in slopes for ratio in (0.0, ru)])
    return [(dry, (dry - wet) / ru) for dry, wet in zip(fos[::2], fos[1::2])]
