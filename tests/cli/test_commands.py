import csv
import json
import signal
import subprocess
import xml.etree.ElementTree as ET

import pytest
from programs import COMMAND, flags, part_way
from slopes import CIRCLE, slope, soil

from slopescreen.cli.main import main

UNDECLARED = '{"type": "LineString", "coordinates": [[583000, 6650000], [583000, 6650090]]}'


@pytest.fixture
def corridor(site):
    dem = site.road_terrain()
    return site.parameters(dem=dem, roads=site.layer("roads", ["LINESTRING (0 -30, 0 30)"]))


def test_processes_give_the_same_rows_as_processing(site, corridor):
    arguments = flags(**corridor, spacing=3, half_width=50, workers=2)
    done = subprocess.run([COMMAND, "screen", *arguments], capture_output=True, text=True)
    assert done.returncode == 0
    assert "####] 100%" in done.stdout
    assert "undermines" in done.stdout
    assert site.rows("sections") == site.screen(spacing=3)


def test_ctrl_c_stops_cleanly(site, corridor):
    process = part_way(["screen", *flags(**corridor, spacing=0.1, workers=2)])
    process.send_signal(signal.SIGINT)
    assert process.communicate()[1] == b""
    assert process.returncode == 130
    assert [own.name for own in site.folder.glob("out*")] == ["out.gpkg.unfinished"]


def test_bad_input_is_one_line_even_where_gdal_has_its_own_complaints(site, corridor):
    arguments = flags(**{**corridor, "DEM": site.text("notes.tif", "II*\0 not a raster")})
    done = subprocess.run([COMMAND, "screen", *arguments], capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1
    assert "notes.tif: it cannot be read as a raster" in done.stderr


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda site: {"DEM": "nowhere.tif"}, "nowhere.tif: there is no such file"),
        (lambda site: {"SOILS": "nowhere.csv"}, "nowhere.csv: there is no such file"),
        (lambda site: {"GEOLOGY": site.layer("lines", ["LINESTRING (0 0, 1 1)"])}, "hold polygons"),
        (lambda site: {"ROADS": f"{site.folder}/roads.gpkg|layername=x"}, "Its layers are roads"),
        (
            lambda site: {
                "ROADS": site.layer("streams", ["LINESTRING (0 0, 1 1)"], file="roads.gpkg")[:-18]
            },
            "several layers (roads, streams)",
        ),
        (
            lambda site: {"ROADS": site.layer("far", ["LINESTRING (900 0, 990 0)"])},
            "no line lies on",
        ),
        (
            lambda site: {"ROADS": site.text("r.geojson", UNDECLARED)},
            "make no sense in the layer's",
        ),
        (lambda site: {"SPACING": "ten"}, "spacing: 'ten' is not valid"),
        (lambda site: {"SPACING": "nan"}, "spacing"),
        (lambda site: {"WATER_DEPTH": -1}, "water-depth"),
        (lambda site: {"METHOD": "best"}, "Give one of bishop"),
        (lambda site: {"BAND": 4}, "no band 4"),
        (lambda site: {"WIDTH_FIELD": "breite"}, 'no column "breite"'),
        (lambda site: {"CLASS_BREAKS": "2, 1"}, "class breaks"),
        (lambda site: {"OUTPUT": site.folder / "no" / "out.gpkg"}, "folder does not exist"),
        (lambda site: {"OUTPUT": site.folder / "out.shp"}, "must be a GeoPackage"),
        (lambda site: {"COLOUR": "red"}, "unrecognized"),
    ],
)
def test_bad_input(site, corridor, capsys, change, words):
    assert main(["screen", *flags(**{**corridor, **change(site)})]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert words in line
    assert not list(site.folder.glob("out*"))


@pytest.fixture
def section_file(tmp_path):
    name = "=1+1 $x^2$ <b>"
    section = slope(materials={name: soil()}, layers=[{"material": name}], title=name)
    analyses = [{"method": method, "surface": CIRCLE} for method in ("gle", "ordinary")]
    analyses.append({"method": "bishop", "surface": {"circle": [0, 90, 1]}})
    (tmp_path / "section.json").write_text(json.dumps({**section, "analyses": analyses}))
    return str(tmp_path / "section.json")


def test_solve_prints_json_a_table_and_csv_that_agree(section_file, tmp_path, capsys):
    assert main(["solve", section_file, "--json", f"--csv={tmp_path}/slices.csv"]) == 0
    gle, ordinary, missed = json.loads(capsys.readouterr().out)
    assert gle["surface"]["circle"] == CIRCLE["circle"]
    assert gle["surface"]["points"] == sorted(gle["surface"]["points"])
    assert (missed["fos"], missed["surface"]) == (None, None)
    with open(tmp_path / "slices.csv", encoding="utf-8-sig") as file:
        rows = [row for row in csv.DictReader(file) if row["method"] == "gle"]
    assert [float(row["weight (kN/m)"]) for row in rows] == [s["weight"] for s in gle["slices"]]
    assert rows[0]["material"].startswith("'=1+1")

    assert main(["solve", section_file, "--table"]) == 0
    printed = capsys.readouterr().out
    assert all(
        text in printed for text in (f"{ordinary['fos']:.3f}", "F moment", "m_α", missed["status"])
    )


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_solve_draws_the_section(section_file, tmp_path, kind, start):
    assert main(["solve", section_file, f"--figure={tmp_path}/figure.{kind}"]) == 0
    assert (tmp_path / f"figure.{kind}").read_bytes().startswith(start)


def test_the_figure_is_at_true_scale_and_keeps_names_as_text(section_file, tmp_path):
    import matplotlib

    from slopescreen.plugin.output.figures.section import section_figure
    from slopescreen.solver import read_section_file, solve

    section, analyses = read_section_file(section_file)
    figure = section_figure(section, [solve(section, analyses[0])])
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        figure.savefig(tmp_path / "figure.svg")
    assert section.title in ET.parse(tmp_path / "figure.svg").getroot().itertext()
    run, rise = figure.axes[0].transData.transform((1, 1)) - figure.axes[0].transData.transform(
        (0, 0)
    )
    assert run == pytest.approx(rise)


@pytest.mark.parametrize("flag", ["--figure=x.bmp", "--analysis=9", "--csv=/nowhere/x.csv"])
def test_solve_refuses_bad_flags(section_file, capsys, flag):
    assert main(["solve", section_file, flag]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_the_command_ends_cleanly_after_studies_that_leave_garbage(site, corridor):
    arguments = flags(**corridor, half_width=50, spacing=60, studies="earthquake,hand_checks")
    assert subprocess.run([COMMAND, "screen", *arguments], capture_output=True).returncode == 0
