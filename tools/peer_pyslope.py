"""Time one pySlope search of ACADS 1(a). This runs in the peers' own environment."""

from __future__ import annotations

import json
import time

from pyslope import Material, Slope


def main() -> None:
    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(
        Material(unit_weight=20, friction_angle=19.6, cohesion=3, depth_to_bottom=15)
    )
    slope.update_analysis_options(slices=30, iterations=5000)
    start = time.perf_counter()
    slope.analyse_slope()
    seconds = time.perf_counter() - start
    print(
        json.dumps({"seconds": seconds, "surfaces": len(slope._search), "fos": slope.get_min_FOS()})
    )


if __name__ == "__main__":
    main()
