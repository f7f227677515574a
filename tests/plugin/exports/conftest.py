"""Two result files, screened once. A test that alters one takes a copy, with `changed`."""

import numpy as np
import pytest
from exported import ODD
from maps import LOCAL, UTM, Map, acads, skewed, transformer
from shapely.geometry import LineString

SOILS = (
    "name,thickness,unit_weight,cohesion,friction_angle,impenetrable\n"
    '=1+1,1,18,5,28,\n<b>,1,19,6,29,\n[% 1 %],3,20,7,30,\n"Böschung ""Süd""",,,,,yes\n'
)


@pytest.fixture(scope="session")
def corridor(tmp_path_factory):
    """One station in a fan, and three roads that are off the terrain."""
    site = Map(tmp_path_factory.mktemp("corridor"))
    roads = [(f"LINESTRING ({500 * k} -10, {500 * k} 10)", {"name": n}) for k, n in enumerate(ODD)]
    given = {"soils": site.text("soils.csv", SOILS), "route_field": "name", "half_width": 30}
    given["load_cases"] = site.text("cases.csv", "name,required,kh\nQuake,3,0.1\n")
    given |= {"fan": 30, "fan_step": 30, "traffic": 10, "water_depth": 4, "workers": 1}
    site.screen(roads, skewed, spacing=20, studies="load_cases,water_rise", **given)
    return site


@pytest.fixture(scope="session")
def profiles(tmp_path_factory):
    """Heights in feet, no CRS, a tension crack, and a line with no geometry."""
    site = Map(tmp_path_factory.mktemp("profiles"))
    dem = site.raster(acads, cell=1, declared=None, store=lambda z: [z / 0.3048])
    ends = np.array(transformer(LOCAL, UTM)([20, 70], [0, 0])).T
    lines = site.text("lines.csv", f'WKT,name\n"{LineString(ends).wkt}",Across\n,Empty\n')
    site.profiles(dem, lines, height_unit="ft", crack_depth=1, workers=1)
    return site
