"""Tables, logs and roads as people save them give the ground of a clean twin, or say why not."""

import re

import pytest
from maps import (
    ACADS_SOIL,
    LOCAL,
    UNITS_HEADER,
    UTM,
    ags_text,
    box,
    hill,
    path,
    soils_like,
    transformer,
)
from qgis.core import QgsProcessingException

from slopescreen.plugin.processing.algorithms.check_inputs import CheckInputs

LIST = "name,gamma,c,phi,impenetrable\nclay,18,4,24,\nsand,19,0,34,\nrock,,,,yes\n"
EVERYWHERE = box(-30, -70, 130, 70)
SAME_SOIL = {
    "french": "Poids volumique (kN/m3);Cohésion (kPa);Angle de frottement (°)\n20;3;19,6",
    "italian": "Peso di volume;Coesione;Angolo di attrito\n20;3;19,6",
    "portuguese": "Peso específico;Coesão;Ângulo de atrito\n20;3;19,6",
    "spanish": "Peso unitario;Cohesión;Ángulo de fricción\n20;3;19,6",
    "german": "Wichte;Kohäsion;Reibungswinkel\n20;3;19,6",
    "technical": "gamma (Mp/m3),c (bar),phi\n2.0394,0.03,19.6",
    "footers": ACADS_SOIL + "\nSource: site investigation\n",
    "transposed": "Parameter,Till\nunit weight,20\ncohesion,3\nfriction angle,19.6",
}


@pytest.mark.parametrize("kind", SAME_SOIL)
def test_a_soil_is_the_same_however_it_is_saved(site, cut, kind):
    [soil] = site.section(cut(soils=site.text("s.csv", SAME_SOIL[kind])))["materials"].values()
    found = soil["unit_weight"], soil["cohesion"], soil["friction_angle"]
    assert found == pytest.approx((20, 3, 19.6), rel=1e-3)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("gamma (pcf),c,phi\n120,200,30", '"c" has no unit'),
        ("gamma,c,phi\n8,5,30", "lighter than water"),
    ],
)
def test_doubt_is_said(site, cut, table, words):
    cut(soils=site.text("s.csv", table), water_depth=1)
    assert words in site.log


def test_a_column_in_degrees_is_never_passed_over(site, cut):
    with pytest.raises(QgsProcessingException, match="no friction"):
        cut(soils=site.text("s.csv", "gamma,cu,hoek (°)\n19,30,25"))


@pytest.mark.parametrize(
    ("on_map", "in_table", "encoding"),
    [
        ("007", "7", "utf-8"),
        ("7", "7.0", "utf-8"),
        ("Qc", "Ｑｃ.", "utf-8"),
        ("Glina żółta", "Glina żółta", "cp1250"),
    ],
)
def test_a_unit_joins_and_goes_on_through_merged_cells(site, cut, on_map, in_table, encoding):
    rows = f"{in_table},crust,2,19,20,30,\n,soft,,17,2,20,\nB,other,,20,50,40,\n"
    (soils := site.folder / "s.csv").write_bytes((UNITS_HEADER + rows).encode(encoding))
    row = cut(soils=str(soils), geology=site.layer("g", [(EVERYWHERE, {"unit": on_map})]))
    soils_like(site.column(row, 50)[0], {"crust": 0, "soft": 2})


def test_a_mistyped_unit_is_named(site, cut):
    soils = site.text("s.csv", UNITS_HEADER + "Till,crust,2,19,20,30,\nTil,soft,,17,2,20,\n")
    cut(soils=soils, geology=site.layer("g", [(EVERYWHERE, {"unit": "Till"})]))
    [note] = [row for row in site.rows("notes") if re.search(r"Til\b", row["text"])]
    assert note["severity"] == "unsafe"


def test_a_column_of_200_layers_is_solved(site, cut):
    rows = "".join(f"A,soil {n},0.1,19,{5 + n % 3},30,\n" for n in range(200))
    assert cut(soils=site.text("s.csv", UNITS_HEADER + rows), search="circular")["fos"] > 0


def logged(site, cut, intervals, strike=None, *groups):
    hole = (*transformer(LOCAL, UTM)(50, 0), float(hill(50, 0)), strike, intervals)
    more = "".join(
        "\n"
        + "\n".join(",".join(f'"{cell}"' for cell in line.split(",")) for line in group.split())
        + "\n"
        for group in groups
    )
    ags = site.text("a.ags", ags_text({"A": hole}) + more)
    row = cut(ags=ags, soils=site.text("s.csv", LIST), table_crs=UTM, search="circular")
    return site.column(row, 50)


TWO = [("clay", 0, 4), ("sand", 4, 12)]


def test_a_piezometer_above_the_strike_sets_the_water(site, cut):
    readings = (
        "GROUP,MOND HEADING,LOCA_ID,MOND_TYPE,MOND_RDNG,MOND_UNIT UNIT,,,, DATA,A,WDEP,150,cm"
    )
    assert logged(site, cut, TWO, 9, readings)[1] == pytest.approx(1.5, abs=0.05)


def test_a_strike_of_999_is_no_reading(site, cut):
    assert logged(site, cut, TWO, 999)[1] == logged(site, cut, TWO)[1]


def test_an_inclined_hole_is_shallower_than_it_is_long(site, cut):
    tilt = "GROUP,HORN HEADING,LOCA_ID,HORN_TOP,HORN_BASE,HORN_INCL UNIT,,m,m,deg DATA,A,0,12,30"
    soils_like(logged(site, cut, TWO, None, tilt)[0], {"clay": 0, "sand": 2})


def test_a_repeated_group_keeps_its_own_units(site, cut):
    feet = "GROUP,GEOL HEADING,LOCA_ID,GEOL_DESC,GEOL_TOP,GEOL_BASE UNIT,,,ft,ft DATA,A,sand,10,40"
    found = logged(site, cut, [("clay", 0, 3.048), ("", "", "")], None, feet)[0]
    soils_like(found, {"clay": 0, "sand": 3.048})


def test_thick_rock_is_no_boulder(site, cut):
    found = logged(site, cut, [("sand", 0, 2), ("rock", 2, 16), ("clay", 16, 16.2)])[0]
    soils_like(found[:2], {"sand": 0, "rock": 2})


def test_logs_of_bases_alone_under_merged_names(site, cut):
    east, north = transformer(LOCAL, UTM)(50, 0)
    logs = site.text("b.csv", f"hole,x,y,to,code\nA,{east},{north},4,clay\n,,,12,sand\n")
    row = cut(boreholes=logs, soils=site.text("s.csv", LIST), table_crs=UTM, search="circular")
    soils_like(site.column(row, 50)[0], {"clay": 0, "sand": 4})


def test_checking_again_keeps_the_pairings(site):
    east, north = transformer(LOCAL, UTM)(5, 0)
    logs = f"hole,x,y,from,to,code\nA,{east},{north},0,4,K1\nA,{east},{north},4,9,K2\n"
    codes = site.text("codes.csv", "match,soil\nK1,clay\nK9,sand\n")
    site.run(
        CheckInputs,
        dem=site.road_terrain(),
        roads=site.layer("roads", [path(ROAD)]),
        boreholes=site.text("b.csv", logs),
        soils=site.text("s.csv", LIST),
        codes_output=codes,
        output=str(site.folder / "check.html"),
    )
    lines = (site.folder / "codes.csv").read_text(encoding="utf-8-sig").splitlines()
    assert {("K1", "clay"), ("K2", ""), ("K9", "sand")} <= {tuple(n.split(",")[:2]) for n in lines}


ROAD = [(0, -30), (0, 0), (0, 30)]


def test_a_road_drawn_both_ways_is_screened_once(site):
    assert len(site.screen([path(ROAD), path(ROAD[::-1])])) == len(site.screen([path(ROAD)]))


def test_any_flag_field_skips_and_a_width_may_have_a_unit(site):
    rows = site.screen(
        [
            (path([(0, south), (0, south + 20)]), {"a": a, "b": b, "w": "20 ft"})
            for south, a, b in ((-30, "oui", "non"), (-10, "nein", "não"), (10, "no", "sì"))
        ],
        skip_field="a, b",
        width_field="w",
        spacing=10,
    )
    solved = [row for row in rows if row["fos"]]
    assert solved and all(20 <= row["chainage_m"] <= 40 for row in solved)
    assert [row["road_width_m"] for row in solved] == pytest.approx([6.1] * len(solved), abs=0.01)


def test_only_the_roads_of_openstreetmap_are_screened(site):
    kinds = ((0, "tertiary"), (20, "footway"), (-20, ""))
    lines = [(path([(x, -30), (x, 30)]), {"osm_id": "1", "highway": tag}) for x, tag in kinds]
    assert len(site.screen(lines)) == len(site.screen())
