import csv
from pathlib import Path

import pytest
from maps import ROUND_THE_HILL, box, hill, point
from qgis.core import QgsProcessingException

from slopescreen.plugin.processing.algorithms.check_inputs import CheckInputs

SOILS = "unit,name,gamma (pcf),c,phi\nA,<b>clay,120,8,22\n,sand,125,1,35\n"


@pytest.fixture
def inputs(site):
    logs = "hole_id,from,to,description\nA,0,2,Soft CLAY\nA,2,3,=1+1\nA,3,9,Sand"
    units = [(box(-9, -9, 50, 9), {"unit": "A"}), (box(50, -9, 75, 9), {"unit": "B"})]
    return {
        "dem": site.raster(hill, cell=1, box=ROUND_THE_HILL),
        "geology": site.layer("geology", units),
        "soils": site.text("soils.csv", SOILS),
        "boreholes": site.layer("collars", [(point(10, 0), {"hole_id": "A"})]),
        "intervals": site.text("logs.csv", logs),
        "reach": 30,
    }


def check(site, inputs, **more):
    roads = site.layer("roads", ["LINESTRING (0 0, 100 0)"])
    return site.run(CheckInputs, roads=roads, output=str(site.folder / "r.html"), **inputs, **more)


def test_it_writes_the_codes_to_fill_in_and_then_reports_coverage(site, inputs):
    with pytest.raises(QgsProcessingException, match="no soil is given for CLAY, =1"):
        check(site, inputs)
    codes = check(site, inputs, codes_output=str(site.folder / "codes.csv"))["CODES_OUTPUT"]
    with open(codes, encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))
    assert [row[:3] for row in rows[1:]] == [
        ["sand", "sand", "6.0"],
        ["CLAY", "", "2.0"],
        ["'=1+1", "", "1.0"],
    ]
    rows[2][1], rows[3][1] = "<b>clay", "sand"
    with open(codes, "w", newline="") as file:
        csv.writer(file).writerows(rows)
    page = Path(check(site, inputs, soil_codes=codes)["OUTPUT"]).read_text(encoding="utf-8")
    lines = [" ".join(line.split()) for line in site.messages]
    for line in (
        "Terrain dem.tif 100%",
        "Geology geology.gpkg|layername=geology 75%",
        "Boreholes collars.gpkg|layername=collars 40% (within 30 m)",
        "B 25.0% NO SOIL: not analysed",
        "<b>clay 18.85 8 22",
    ):
        assert line in lines
    assert "&lt;b&gt;clay" in page
    assert "<b>" not in page
    assert "(pcf)" in page


def test_it_does_not_write_over_an_input(site, inputs):
    logs = Path(inputs["intervals"])
    before = logs.read_bytes()
    with pytest.raises(QgsProcessingException, match="one of the inputs"):
        check(site, inputs, codes_output=str(logs))
    assert logs.read_bytes() == before
