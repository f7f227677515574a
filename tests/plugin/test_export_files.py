"""Every format is read back by another reader, and compared with the result file's own rows."""

import csv
import html
import json
import re
import shutil
import sqlite3
from contextlib import closing
from xml.etree import ElementTree

import ezdxf
import numpy as np
import openpyxl
import pytest
import shapely.wkt
from maps import LOCAL, UTM, Map, acads, execute, skewed, transformer
from osgeo import ogr
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsRenderContext,
    QgsVectorLayer,
)
from shapely.geometry import LineString, Point, Polygon, shape

from slopescreen.plugin.output.exports import workbook
from slopescreen.plugin.output.exports.csv_tables import CSV
from slopescreen.plugin.output.exports.dxf import DXF
from slopescreen.plugin.output.exports.dxf_file import Text, layer_name, write_dxf
from slopescreen.plugin.output.exports.footprints import FOOTPRINTS
from slopescreen.plugin.output.exports.geojson import GEOJSON
from slopescreen.plugin.output.exports.geopackage_layers import GEOPACKAGE
from slopescreen.plugin.output.exports.kml import KML
from slopescreen.plugin.output.exports.regions import closed_model, regions_of
from slopescreen.plugin.output.exports.request import Request
from slopescreen.plugin.output.exports.section_files import SECTION_FILE
from slopescreen.plugin.output.exports.setting_rows import UNITS
from slopescreen.plugin.output.exports.shapefiles import SHAPEFILE
from slopescreen.plugin.output.exports.short_names import renamed_style, short_name
from slopescreen.plugin.output.exports.table_stream import plain_fields
from slopescreen.plugin.output.exports.workbook import WORKBOOK
from slopescreen.plugin.output.result_file import open_results
from slopescreen.plugin.output.stored_results import read_run, read_stored_section
from slopescreen.plugin.output.summary import class_lengths, status_counts
from slopescreen.plugin.output.tables import ALL_TABLES, RUN
from slopescreen.plugin.processing.screen_corridor import ScreenCorridor
from slopescreen.plugin.screening.classes import NO_RESULT_COLOUR, colour_of
from slopescreen.solver import InputError, Section, read_section_file, solve

FORMATS = {
    "gpkg": GEOPACKAGE,
    "shp": SHAPEFILE,
    "geojson": GEOJSON,
    "kml": KML,
    "xlsx": WORKBOOK,
    "csv": CSV,
    "dxf": DXF,
    "json": SECTION_FILE,
}
ODD = ("=1+1", "<b>", "[% 1 %]", 'Böschung "Süd"')
SOILS = (
    "name,thickness,unit_weight,cohesion,friction_angle,impenetrable\n"
    '=1+1,1,18,5,28,\n<b>,1,19,6,29,\n[% 1 %],3,20,7,30,\n"Böschung ""Süd""",,,,,yes\n'
)
KML_NAMES = {"": "http://www.opengis.net/kml/2.2"}


@pytest.fixture(scope="module")
def corridor(tmp_path_factory):
    """One station in a fan, and three roads that are off the terrain."""
    site = Map(tmp_path_factory.mktemp("corridor"))
    roads = [(f"LINESTRING ({500 * k} -10, {500 * k} 10)", {"name": n}) for k, n in enumerate(ODD)]
    given = {"soils": site.text("soils.csv", SOILS), "route_field": "name", "half_width": 30}
    given["load_cases"] = site.text("cases.csv", "name,required,kh\nQuake,3,0.1\n")
    given |= {"fan": 30, "fan_step": 30, "traffic": 10, "water_depth": 4, "workers": 1}
    site.screen(roads, skewed, spacing=20, studies="load_cases,water_rise", **given)
    return site


@pytest.fixture(scope="module")
def profiles(tmp_path_factory):
    """Heights in feet, no CRS, a tension crack, and a line with no geometry."""
    site = Map(tmp_path_factory.mktemp("profiles"))
    dem = site.raster(acads, cell=1, declared=None, store=lambda z: [z / 0.3048])
    ends = np.array(transformer(LOCAL, UTM)([20, 70], [0, 0])).T
    lines = site.text("lines.csv", f'WKT,name\n"{LineString(ends).wkt}",Across\n,Empty\n')
    site.profiles(dem, lines, height_unit="ft", crack_depth=1, workers=1)
    return site


def export(source, folder, ending, **asked):
    results = open_results(str(getattr(source, "output", source)))
    request = Request(results, styles=FORMATS[ending].styles(results), **asked)
    path = folder / f"x.{ending}"
    FORMATS[ending].write(request, str(path))
    return path, " ".join(request.journal.warnings)


def changed(site, folder, *statements):
    path = shutil.copy(site.output, folder / "changed.gpkg")
    execute(path, *statements)
    return path


def tables(site):
    return [table for table in open_results(str(site.output)).tables if table is not RUN]


def stored(site, table):
    return [[row[field.name] for field in plain_fields(table)] for row in site.rows(table.name)]


def same(found, expected):
    """Several formats do not tell blank text from none."""
    assert len(found) == len(expected)
    for ours, theirs in zip(found, expected):
        ours, theirs = ([None if v == "" else v for v in row] for row in (ours, theirs))
        assert ours == pytest.approx(theirs, rel=1e-12, abs=1e-14)


def file_of(path, table, main="road"):
    return path if table.name == main else path.with_name(f"x_{table.name}{path.suffix}")


def colours(layer):
    context, renderer = QgsRenderContext(), layer.renderer().clone()
    scopes = QgsExpressionContextUtils.globalProjectLayerScopes(layer)
    context.setExpressionContext(QgsExpressionContext(scopes))
    renderer.startRender(context, layer.fields())
    found = []
    for feature in layer.getFeatures():
        context.expressionContext().setFeature(feature)
        symbols = renderer.symbolsForFeature(feature, context)
        tip = QgsExpression.replaceExpressionText(
            layer.mapTipTemplate(), context.expressionContext()
        )
        found.append(([symbol.color().name() for symbol in symbols], tip))
    renderer.stopRender(context)
    return found


def test_the_summary_adds_up_road_or_counts_sections(corridor, profiles):
    results = open_results(str(corridor.output))
    lengths = {colour: metres for _, colour, metres in class_lengths(results) if metres}
    solved = colour_of(corridor.rows("road")[0]["fos"])
    assert lengths == pytest.approx({solved: 20, NO_RESULT_COLOUR: 60}, abs=0.05)
    assert status_counts(results) == [("ok", 1), ("no terrain at the road", 3)]
    counts = [count for *_, count in class_lengths(open_results(str(profiles.output)))]
    assert counts == [1, 0, 0, 0, 0, 1]


def test_a_geopackage_is_the_results_with_footprints_and_nothing_else(corridor, tmp_path):
    source = changed(corridor, tmp_path, "CREATE TABLE fees (client TEXT)")
    path, _ = export(source, tmp_path, "gpkg")
    for table in (*tables(corridor), RUN):
        assert corridor.rows(table.name, path) == corridor.rows(table.name)
    with pytest.raises(sqlite3.OperationalError, match="no such table"):
        corridor.rows("fees", path)
    assert read_run(str(path)).hotspots == read_run(str(source)).hotspots
    assert read_stored_section(str(path), 1).sides == ["left", "right"]
    assert len(corridor.rows("layer_styles", path)) == len(corridor.rows("layer_styles")) + 1
    layer = QgsVectorLayer(f"{path}|layername=footprints")
    assert colours(layer) == [([colour_of(own["fos"])], "") for own in layer.getFeatures()] != []


def test_a_footprint_runs_from_head_to_toe_of_its_own_turned_slip(corridor, tmp_path):
    path, said = export(corridor, tmp_path, "geojson")
    features = json.loads(file_of(path, FOOTPRINTS).read_text("utf-8"))["features"]
    pairs = zip(corridor.rows("slips"), corridor.lines("slips"))
    slips = [pair for pair in pairs if pair[0]["load_case"] == "base"]
    assert [slip["turn_deg"] for slip, _ in slips] == [30, -30] and len(features) == 2
    for feature, (slip, line) in zip(features, slips):
        assert shape(feature["geometry"]).exterior.is_ccw
        ring = np.array(feature["geometry"]["coordinates"][0]).T
        plan = Polygon(np.array(transformer("EPSG:4326", LOCAL)(*ring)).T)
        span = abs(slip["exit_x_m"] - slip["entry_x_m"])
        assert plan.area == pytest.approx(span * 20 * np.cos(np.radians(30)), rel=0.002)
        assert plan.centroid.distance(Point(line[[0, -1], :2].mean(axis=0))) < 0.02
        assert max(plan.exterior.distance(Point(end)) for end in line[[0, -1], :2]) < 0.02
        assert feature["properties"]["fos"] == slip["fos"]
    assert "does not find the width" in said


def test_every_field_has_a_short_name_of_its_own():
    for table in (*ALL_TABLES, FOOTPRINTS):
        names = [short_name(field.name) for field in plain_fields(table) if table is not RUN]
        assert len(set(names)) == len(names) and all(len(name) <= 10 for name in names)


def test_shapefiles_hold_the_values_and_draw_as_the_results_do(corridor, tmp_path):
    path, _ = export(corridor, tmp_path, "shp")
    for table in tables(corridor):
        own, fields = file_of(path, table), plain_fields(table)
        layer = QgsVectorLayer(str(own))
        original = QgsVectorLayer(f"{corridor.output}|layername={table.name}")
        assert layer.fields().names() == [short_name(field.name) for field in fields]
        assert [field.alias() for field in layer.fields()] == [field.alias for field in fields]
        assert own.with_suffix(".cpg").read_text() == "UTF-8"
        assert layer.crs().authid() == UTM
        rows = [
            [None if v is None or str(v) == "NULL" else v for v in f] for f in layer.getFeatures()
        ]
        same(rows, stored(corridor, table))
        assert colours(layer) == colours(original)
        for ours, theirs in zip(layer.getFeatures(), original.getFeatures()):
            assert list(ours.geometry().vertices()) == list(theirs.geometry().vertices())
        long = [field.name for field in fields if len(field.name) > 10]
        assert not [name for name in long if name in own.with_suffix(".qml").read_text("utf-8")]
    assert all(
        drawn for drawn, _ in colours(QgsVectorLayer(str(path.with_name("x_footprints.shp"))))
    )


def test_a_style_is_renamed_in_expressions_but_not_in_words():
    qml = (
        '<qgis><rule label="long_name" filter="long_name + &quot;long_name&quot; = \'long_name\'"/>'
        '<alias field="search"/><text-style fieldName="attribute(@feature, \'long_name\')"/>'
        "<mapTip>It's long_name: [% long_name || long_name_2 %]</mapTip></qgis>"
    )
    rule, label, tip = ElementTree.fromstring(renamed_style(qml, {"long_name": "n"}, {"search"}))
    assert rule.attrib == {"label": "long_name", "filter": "n + \"n\" = 'long_name'"}
    assert label.get("fieldName") == "attribute(@feature, 'n')"
    assert tip.text == "It's long_name: [% n || long_name_2 %]"


def test_a_style_that_declares_an_entity_is_refused():
    with pytest.raises(ElementTree.ParseError, match="entities"):
        renamed_style('<!DOCTYPE qgis [<!ENTITY a "b">]><qgis>&a;</qgis>', {}, set())


def test_long_text_is_cut_between_characters_with_a_warning(profiles, tmp_path):
    source = changed(profiles, tmp_path, f"UPDATE sections SET notes = '{'ö' * 200}'")
    path, said = export(source, tmp_path, "shp")
    layer = QgsVectorLayer(str(path))
    assert [(f["notes"], f.hasGeometry()) for f in layer.getFeatures()] == [
        ("ö" * 125 + "…", is_drawn) for is_drawn in (True, False)
    ]
    assert '"notes" is cut at 254 bytes in 2' in said and "Z is in feet" in said
    assert not path.with_suffix(".prj").exists() and "no .prj" in said


def test_geojson_holds_the_values_in_longitude_and_latitude(corridor, tmp_path):
    path, _ = export(corridor, tmp_path, "geojson")
    for table in tables(corridor):
        file = ogr.Open(str(file_of(path, table)))
        features = list(file.GetLayer(0))
        same([list(own.items().values()) for own in features], stored(corridor, table))
        for feature, line in zip(features, corridor.lines(table.name)):
            points = np.array(feature.geometry().GetPoints()).T
            found = np.array(transformer("EPSG:4326", LOCAL)(*points)).T
            assert found == pytest.approx(line[:, :2], abs=0.002)


def test_kml_is_coloured_by_class_and_shows_names_as_text(corridor, tmp_path):
    path, _ = export(corridor, tmp_path, "kml", title="<b> & Co")
    document = ElementTree.parse(path).find("Document", KML_NAMES)
    assert document.findtext("name", None, KML_NAMES) == "<b> & Co"
    folders = {
        f.findtext("name", None, KML_NAMES): f for f in document.findall("Folder", KML_NAMES)
    }
    assert set(folders) == {table.title for table in (*tables(corridor), FOOTPRINTS)}
    for table in tables(corridor):
        marks, rows = folders[table.title].findall("Placemark", KML_NAMES), []
        for mark, line in zip(marks, corridor.lines(table.name)):
            data = {d.get("name"): d.text or "" for d in mark.iterfind(".//SimpleData", KML_NAMES)}
            rows.append(
                [f.kind(data[f.name]) if f.name in data else None for f in plain_fields(table)]
            )
            style = f"Style[@id='{mark.findtext('styleUrl', None, KML_NAMES)[1:]}']/LineStyle/color"
            drawn = document.findtext(style, None, KML_NAMES)
            expected = colour_of(float(data["fos"])) if "fos" in data else NO_RESULT_COLOUR
            assert f"#{drawn[6:]}{drawn[4:6]}{drawn[2:4]}" == expected
            east, north = mark.findtext(".//coordinates", None, KML_NAMES).split()[0].split(",")
            start = transformer("EPSG:4326", LOCAL)(float(east), float(north))
            assert start == pytest.approx(line[0, :2], abs=0.002)
        same(rows, stored(corridor, table))
    balloons = [own.text for own in folders["Road"].iterfind(".//description", KML_NAMES)]
    shown = [re.search("Route</td><td>([^<]*)</td>", own)[1] for own in balloons]
    assert sorted(map(html.unescape, shown)) == sorted(ODD)
    file = ogr.Open(str(path))
    footprints = [own.geometry().ExportToWkt() for own in file.GetLayerByName(FOOTPRINTS.title)]
    assert [shapely.wkt.loads(own).geom_type for own in footprints] == ["Polygon"] * 2


@pytest.mark.parametrize("ending", ["kml", "geojson"])
def test_longitudes_need_a_crs(profiles, tmp_path, ending):
    with pytest.raises(InputError, match="had no CRS"):
        export(profiles, tmp_path, ending)
    assert not list(tmp_path.iterdir())


def test_a_workbook_has_numbers_as_numbers_and_no_formula(corridor, tmp_path):
    book = openpyxl.load_workbook(export(corridor, tmp_path, "xlsx")[0])
    assert book.sheetnames[:5] == ["Summary", "Hot spots", "Sections", "Soils", "Settings"]
    for table in tables(corridor):
        headings, *rows = book[table.title].values
        assert list(headings) == [field.alias for field in plain_fields(table)]
        same(rows, stored(corridor, table))
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"n", "s"}
    headings, *soils = (row[:5] for row in book["Soils"].values)
    assert headings[2:] == ("Unit weight (kN/m³)", "Cohesion (kPa)", "Friction angle (°)")
    assert set(soils) == {
        *((name, "no", 18 + k, 5 + k, 28 + k) for k, name in enumerate(ODD[:3])),
        (ODD[3], "yes", None, None, None),
    }
    settings = list(book["Settings"].values)
    assert ("Setting", "Water depth", 4, "m") in settings
    assert ("Load case: Quake", "kh", 0.1, "g") in settings
    assert ("no result", pytest.approx(60, abs=0.05), "m") in [
        r[1:] for r in book["Summary"].values
    ]
    assert [own.name for own in tmp_path.iterdir()] == ["x.xlsx"]


def test_every_setting_has_the_unit_that_its_parameter_states():
    algorithm = ScreenCorridor().create()
    numbers = [own for own in algorithm.parameterDefinitions() if own.type() == "number"]
    stated = {own.name().lower(): re.search(r"\((.+)\)$", own.description()) for own in numbers}
    stated = {name: found[1] for name, found in stated.items() if found}
    assert {name: UNITS.get(name) for name in stated} == stated != {}


def test_a_long_table_goes_on_and_a_factor_is_not_shown_rounded_up(corridor, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 3)
    source = changed(corridor, tmp_path, "UPDATE road SET fos = 0.9997 - 0.01 * (section_id - 1)")
    path, said = export(source, tmp_path, "xlsx")
    book = openpyxl.load_workbook(path)
    assert [row[0] for name in ("Road", "Road 2") for row in list(book[name].values)[1:]] == [
        1,
        2,
        3,
        4,
    ]
    assert [book["Road"][cell].number_format for cell in ("E2", "E3")] == ["General", "0.000"]
    assert 'goes on in "Road 2"' in said


def test_csv_holds_the_values_and_guards_formulas(corridor, tmp_path):
    path, said = export(corridor, tmp_path, "csv")
    for table in tables(corridor):
        with open(file_of(path, table, "sections"), encoding="utf-8-sig", newline="") as file:
            headings, *rows = csv.reader(file)
        fields = plain_fields(table)
        assert headings == [field.alias for field in fields]
        assert not any(cell.startswith("=") for row in rows for cell in row)
        found = [[v and f.kind(v.removeprefix("'")) for f, v in zip(fields, row)] for row in rows]
        same(found, stored(corridor, table))
    assert "apostrophe" in said
    assert 'Böschung ""Süd""' in path.with_name("x_soils.csv").read_text("utf-8-sig")


def drawn(path):
    drawing, lines = ezdxf.readfile(path), {}
    assert not drawing.audit().has_errors and drawing.header["$INSUNITS"] == 6
    for line in drawing.modelspace().query("POLYLINE"):
        points = [(point.x, point.y) for point in line.points()]
        assert line.dxf.layer in drawing.layers
        kind = Polygon if line.is_closed else LineString
        lines.setdefault(line.dxf.layer, []).append(kind(points))
    return lines, [text.plain_text() for text in drawing.modelspace().query("TEXT")]


def test_a_dxf_holds_each_side_of_a_fan_in_its_own_coordinates(corridor, tmp_path):
    path, _ = export(corridor, tmp_path, "dxf", sections=(1,))
    for slip in (own for own in corridor.rows("slips") if own["load_case"] == "base"):
        side, own = slip["side"], slip["section_file"]
        lines, notes = drawn(path.with_name(f"x_1_{side}.dxf") if own else path)
        section = json.loads(own or corridor.rows("sections")[0]["section_file"])
        ground = np.array(section["ground"])
        assert np.array(lines["GROUND"][0].coords) == pytest.approx(ground, abs=1e-4)
        (outline,), (water,) = lines["EXTERNAL"], np.array([lines["WATER_TABLE"][0].coords])
        assert water[:, 1] == pytest.approx(np.interp(water[:, 0], *ground.T) - 4, abs=0.002)
        layers = {name: next(n.split()[1] for n in notes if f" is {name}: " in n) for name in ODD}
        areas = [sum(region.area for region in lines[layers[name]]) for name in ODD]
        assert areas[:3] == pytest.approx(np.ptp(ground[:, 0]) * np.array([1, 1, 3]), rel=1e-3)
        assert outline.is_valid and sum(areas) == pytest.approx(outline.area)
        assert len(lines["MATERIAL"]) == 3
        assert [name for name in lines if name.startswith("SLIP")] == [f"SLIP_{side.upper()}"]
        (surface,) = lines[f"SLIP_{side.upper()}"]
        ends = sorted((slip["entry_x_m"], slip["exit_x_m"]))
        assert surface.bounds[::2] == pytest.approx(ends, abs=0.006)
        assert surface.length == pytest.approx(slip["length_m"], abs=0.02)
        assert any(note.startswith("Surcharge of 10 kPa") for note in notes)
        assert set(re.findall(r"(?<!Left: )The section is turned (.30)", " ".join(notes))) == {
            f"{slip['turn_deg']:+g}"
        }


def test_a_dxf_of_terrain_in_feet_is_in_metres(profiles, tmp_path):
    path, said = export(profiles, tmp_path, "dxf")
    lines, _ = drawn(path)
    assert lines["GROUND"][0].bounds == pytest.approx((0, 25, 50, 35), abs=0.03)
    foot, top = lines["TENSION_CRACK"][0].coords
    assert foot in lines["SLIP"][0].coords and lines["GROUND"][0].distance(Point(top)) < 0.001
    assert "heights are in feet" in said


def test_regions_tile_a_section_with_a_lens_a_wedge_and_a_vertical_contact():
    soil = {"unit_weight": 19, "cohesion": 5, "friction_angle": 30}
    section = Section.from_dict(
        {
            "ground": [[0, 20], [40, 20]],
            "materials": dict.fromkeys("abcd", soil),
            "layers": [
                {"material": "a"},
                {"material": "b", "top": [[0, 10], [20, 10], [30, 30]]},
                {"material": "c", "top": [[0, -900], [35, -900], [35, 20], [40, 20]]},
            ],
            "zones": [{"material": "d", "polygon": [[4, 15], [8, 17], [12, 15], [8, 13]]}],
        }
    )
    regions, areas = regions_of(closed_model(section, 12)), dict.fromkeys("abcd", 0)
    for name, ring in regions.soils:
        areas[name] += Polygon(ring).area
    assert Polygon(regions.outline).bounds == (0, 5, 40, 20)
    assert areas == pytest.approx({"a": 225 - 16, "b": 300, "c": 75, "d": 16})
    contacts = sum(LineString(own).length for own in regions.contacts)
    assert contacts == pytest.approx(20 + 125**0.5 + 15 + 4 * 20**0.5)


def test_dxf_names_stay_apart_and_text_stays_literal(tmp_path):
    names = []
    for words in ("SOIL_粘土", "SOIL_砂", "x" * 40, "X" * 41):
        names.append(layer_name(words, names))
    assert names == ["SOIL", "SOIL_2", "X" * 31, "X" * 29 + "_2"]
    write_dxf(str(tmp_path / "x.dxf"), {}, [], [Text("0", 0, 0, 1, "粘土 x^2\n0")])
    assert ezdxf.decode_dxf_unicode(drawn(tmp_path / "x.dxf")[1][0]) == "粘土 x^2 0"


def test_section_files_solve_to_each_hot_spots_slip_as_given(corridor, tmp_path):
    path, said = export(corridor, tmp_path, "json", worst=2)
    (other,) = set(tmp_path.iterdir()) - {path}
    row, (first, second) = corridor.rows("sections")[0], corridor.rows("hotspots")
    for spot, own in ((first, path), (second, other)):
        section, (analysis,) = read_section_file(own)
        assert solve(section, analysis).fos == pytest.approx(row[f"fos_{spot['side']}"], rel=1e-5)
        assert set(section.materials) == set(ODD)
    assert 'in the load case "Quake"' in said


@pytest.mark.parametrize("ending", ["dxf", "json"])
def test_a_section_with_no_ground_is_refused(corridor, tmp_path, ending):
    with pytest.raises(InputError, match=r"no ground for section 2 \(no terrain"):
        export(corridor, tmp_path, ending, sections=(2,))


@pytest.fixture(scope="module")
def earlier(corridor, tmp_path_factory):
    """With no optional tables or columns, no hot spots, and a piece of road with no geometry."""
    path = changed(
        corridor,
        tmp_path_factory.mktemp("earlier"),
        *("DELETE FROM hotspots", "DELETE FROM slips WHERE section_file IS NOT NULL"),
        *("UPDATE road SET geom = NULL WHERE fid = 2", "DROP TABLE water_rise"),
    )
    lacking = {"sections": ["turn_deg", "water_source"], "hotspots": ["load_case", "pf"]}
    lacking["slips"] = ["turn_deg", "search", "section_file", "shape"]
    with closing(sqlite3.connect(path)) as database:
        for table, columns in lacking.items():
            for column in columns:
                database.execute(f"ALTER TABLE {table} DROP COLUMN {column}")
    return path


@pytest.mark.parametrize("ending", FORMATS)
def test_a_file_of_the_earlier_release_exports_with_progress(earlier, tmp_path, ending):
    shares = []
    path, _ = export(earlier, tmp_path, ending, progress=shares.append)
    assert path.stat().st_size and all(own.name.startswith("x") for own in tmp_path.iterdir())
    assert shares and shares == sorted(shares) and 0 <= shares[0] <= shares[-1] <= 1


@pytest.mark.parametrize("ending", FORMATS)
def test_a_full_disk_is_an_error(corridor, tmp_path, ending):
    resource = pytest.importorskip("resource")
    results = open_results(str(corridor.output))
    request = Request(results, styles=FORMATS[ending].styles(results))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (600, limits[1]))
    try:
        with pytest.raises(OSError):
            FORMATS[ending].write(request, str(tmp_path / f"x.{ending}"))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
