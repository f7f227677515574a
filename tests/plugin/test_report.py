import os
import shlex
import shutil

import numpy as np
import pytest
from maps import US_FEET, Map, hillside
from pdf_text import has, pages
from qgis.core import (
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsLayoutItemLabel,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsPrintLayout,
    QgsProcessingException,
    QgsProject,
    QgsReadWriteContext,
    QgsRectangle,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from slopescreen.cli.main import main
from slopescreen.plugin.output.exports import formats
from slopescreen.plugin.output.report.appendix import repeat_command
from slopescreen.plugin.output.result_file import open_results
from slopescreen.plugin.processing.export_results import ExportResults, section_ids
from slopescreen.plugin.screening.classes import colour_of
from slopescreen.solver.result import format_fos

ODD = '=1+1 <b> [% 1 %] Böschung "Süd" $CURRENT_DATE $x$'


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    site = Map(tmp_path_factory.mktemp("report"))
    quoted = ODD.replace('"', '""')
    soils = site.text("soils.csv", f'name,gamma,c,phi,c_sd\n"{quoted}",19,2,28,1\n')
    roads = site.layer("roads", [("LINESTRING (0 -30, 0 30)", {"name": ODD})])
    site.screen(roads, soils=soils, water_depth=4, studies="reliability,water_rise", target=1.6)
    return site


def export(site, name, **given):
    path = site.folder / name
    given = {"results": str(site.output), "output": str(path), **given}
    site.run(ExportResults, **given)
    return path


@pytest.fixture(scope="module")
def report(run):
    return pages(export(run, "report.pdf", title=ODD, slices=True))


def test_the_summary_has_the_lengths_and_every_hot_spot(run, report):
    text, spots = "".join(report), run.rows("hotspots")
    assert len(spots) == 2
    for spot in spots:
        row = (str(spot["rank"]), ODD, spot["side"], "0", "60", format_fos(spot["fos"]))
        assert has(text, "".join(row), f"Hot spot {spot['rank']}: {ODD}")
    assert has(report[0], "3 of 3 cross-sections", "Factor of safety", "100.0%")


def test_a_page_has_the_methods_the_studies_and_every_slice(run, report):
    text, spot = "".join(report), run.rows("hotspots")[0]
    (chance,) = (
        r
        for r in run.rows("reliability")
        if (r["section_id"], r["side"]) == (spot["section_id"], spot["side"])
    )
    assert has(text, f"Bishop simplified {format_fos(spot['fos'])}", "Spencer", f"{ODD} 19 2 28")
    assert has(text, f"Reliability index {chance['beta']:g}", "Rise to F = 1", "Slices, from left")


def test_users_text_stays_text_on_every_page(report):
    for number, page in enumerate(report, start=1):
        assert has(page, ODD, f"Page {number} of {len(report)}")


def test_the_appendix_repeats_the_run(run, report, tmp_path, monkeypatch):
    results = open_results(str(run.output))
    plain = {k: v for k, v in results.settings.items() if k.isupper() and v not in (None, "", [])}
    command = " ".join(repeat_command(results.run["algorithm"], {**results.inputs, **plain}))
    assert has("".join(report), "--water-depth=4.0", "Table: soils", results.run["plugin_version"])
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(command)[1:]) == 0
    for table in ("sections", "reliability"):
        assert run.rows(table, tmp_path / "again.gpkg") == run.rows(table)


def test_nothing_overlaps_or_leaves_the_page_in_the_layout(run):
    project = QgsProject()
    assert project.read(str(export(run, "layout.qgz", slices=True)))
    (layout,) = project.layoutManager().printLayouts()
    assert all(layer.isValid() for layer in project.mapLayers().values())
    for number in range(layout.pageCollection().pageCount()):
        items = layout.pageCollection().itemsOnPage(number)
        items.remove(layout.pageCollection().page(number))
        boxes = [i.rect().translated(i.pagePos()).adjusted(0.3, 0.3, -0.3, -0.3) for i in items]
        assert all(
            b.left() > 14 and b.right() < 197 and b.top() > 12 and b.bottom() < 291 for b in boxes
        )
        for one in boxes:  # but a map holds its own arrow and scale bar
            assert all(one.contains(b) or b.contains(one) or not one.intersects(b) for b in boxes)
    project.clear()


def test_a_title_block_goes_on_every_page(run):
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize("A4")
    block = QgsLayoutItemLabel(layout)
    block.setText("Checked by [% 'the' %] firm, sheet [% @layout_page %]")
    layout.addLayoutItem(block)
    block.attemptMove(QgsLayoutPoint(15, 270))
    block.attemptResize(QgsLayoutSize(150, 20))
    layout.saveAsTemplate(template := str(run.folder / "block.qpt"), QgsReadWriteContext())
    found = pages(export(run, "own.pdf", title_block=template, sections="2"))
    assert all(
        has(page, f"Checked by the firm, sheet {n}") for n, page in enumerate(found, start=1)
    )
    assert has("".join(found), "Section 2:") and not has("".join(found), "Hot spot 1:")


def test_profiles_and_a_section_with_no_result_need_no_terrain(site):
    dem = site.road_terrain()
    site.profiles(dem, ["LINESTRING (-40 0, 40 0)", "LINESTRING (500 0, 600 0)"])
    os.remove(dem)
    text = "".join(pages(export(site, "report.pdf", sections="1-2")))
    assert has(text, "Sections in each class", "This section has no result. No terrain")
    assert "cannot be found, so the maps have no hillshade" in site.log


def test_a_failed_export_leaves_the_old_files(run, tmp_path, monkeypatch):
    def write(request, path):
        open(path, "w").close()
        raise OSError(28, "No space left on device")

    export(run, tmp_path / "out.csv")
    before = {own.name: own.read_bytes() for own in tmp_path.iterdir()}
    (tmp_path / "out_slips.csv").unlink()
    (tmp_path / "out_slips.csv").mkdir()
    (tmp_path / "out.csv").write_text("old")
    with pytest.raises(QgsProcessingException, match="nothing was changed"):
        export(run, tmp_path / "out.csv")
    monkeypatch.setitem(formats.FORMATS, ".csv", formats.Format("", write))
    with pytest.raises(QgsProcessingException, match="No space left"):
        export(run, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_text() == "old"
    assert {own.name for own in tmp_path.iterdir()} == set(before)


@pytest.mark.parametrize(
    ("name", "given", "words"),
    [
        ("dem.tif", {}, "dem.tif: it is the results, or one of their inputs"),
        ("out.gpkg", {}, "it is the results"),
        ("mine.gpkg", {}, r"it holds other data \(roads\)"),
        ("a.docx", {}, "not a format"),
        ("no/a.pdf", {}, "cannot be written"),
        ("a.pdf", {"sections": "9"}, "it has no section 9"),
        ("a.pdf", {"sections": "1-99999999"}, "over 200"),
        ("a.pdf", {"title_block": __file__}, "not a QGIS layout template"),
        ("a.pdf", {"results": __file__}, "test_report.py: it cannot be read as results"),
    ],
)
def test_refusals(run, name, given, words):
    shutil.copy(run.folder / "roads.gpkg", run.folder / "mine.gpkg")
    with pytest.raises(QgsProcessingException, match=words):
        export(run, name, worst=0, **given)
    assert not [own for own in os.listdir(run.folder) if own.startswith((".unf", "a."))]


def test_the_command_refuses_a_strangers_geopackage_by_name(run, capsys):
    assert (
        main(["export", f"--results={run.folder}/roads.gpkg", f"--output={run.folder}/a.pdf"]) == 2
    )
    assert "roads.gpkg: it holds no Slope Screen results" in capsys.readouterr().err


def test_section_ids():
    assert section_ids("12, 3 - 5;12") == (12, 3, 4, 5)


def test_a_map_tip_shows_a_name_as_text(run):
    layer = QgsVectorLayer(f"{run.output}|layername=road")
    context = QgsExpressionContext()
    context.setFeature(next(layer.getFeatures()))
    tip = QgsExpression.replaceExpressionText(layer.mapTipTemplate(), context)
    assert f"<b>Route:</b> {ODD.replace('<', '&lt;')}<br>" in tip
    assert f"left:</b> {format_fos(run.rows('road')[0]['fos_left'])}<br>" in tip


def test_each_side_has_its_own_colour_from_near_and_the_worse_from_afar(site):
    site.screen(level=lambda x, y: np.interp(x, [-70, 4, 10, 70], [96, 100, 108, 108]), spacing=60)
    (row,), layer = site.rows("road"), QgsVectorLayer(f"{site.output}|layername=road")
    left, right = (colour_of(row[key]) for key in ("fos_left", "fos_right"))
    assert left != right

    def across(reach):
        settings, middle = QgsMapSettings(), layer.extent().center()
        settings.setLayers([layer])
        settings.setDestinationCrs(layer.crs())
        settings.setOutputSize(QSize(600, 600))
        settings.setOutputDpi(300)
        settings.setExtent(QgsRectangle(middle, middle).buffered(reach))
        context = QgsExpressionContext()
        context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
        settings.setExpressionContext(context)
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        seen = (job.renderedImage().pixelColor(x, 300).name() for x in range(260, 340))
        return [colour for colour in dict.fromkeys(seen) if colour in (left, right)]

    assert across(60) == [left, right]  # the road runs north
    assert across(2000) == [right]


@pytest.mark.parametrize("crs", ["EPSG:4326", US_FEET])
def test_the_map_is_true_to_scale_in_any_crs(site, crs):
    site.screen(dem=site.road_terrain(hillside, crs), spacing=30)
    project = QgsProject()
    project.read(str(export(site, "layout.qgz", worst=0)))
    (bar,) = (
        i
        for i in project.layoutManager().printLayouts()[0].items()
        if isinstance(i, QgsLayoutItemScaleBar)
    )
    view = bar.linkedMap()
    metres = QgsUnitTypes.fromUnitToUnitFactor(view.crs().mapUnits(), bar.units())
    assert not view.crs().isGeographic()
    assert 100 < view.extent().width() * metres < 125  # the sections are 100 m long
    assert view.scale() == pytest.approx(
        1000 * view.extent().width() * metres / view.rect().width(), rel=0.01
    )
    assert 5 <= bar.unitsPerSegment() <= 25
    project.clear()


def test_a_chosen_sections_page_is_of_its_governing_case_and_its_own_line(site):
    def oblique(x, y):
        return 100 + 7 * np.clip((x - 0.6 * y - 8) / 9, 0, 1) - 5 * np.clip((-x - 4) / 10, 0, 1)

    cases = site.text("cases.csv", "name,required,water\nSoaked,1.2,wet\n")
    site.screen(level=oblique, spacing=60, fan=30, fan_step=30, load_cases=cases)
    worst = min(site.rows("case_results"), key=lambda row: row["margin"])
    text = "".join(pages(export(site, "chosen.pdf", sections="1")))
    assert has(
        text, f"{format_fos(worst['fos'])} on the {worst['side']}, against 1.2, in the case Soaked"
    )
    assert has(text, "Length of road in each class, as given") and not has(text, "dotted line")
    (row,), slips = site.rows("sections"), site.rows("slips")
    assert {slip["turn_deg"] for slip in slips} == {0, row["turn_deg"]} != {0}
    assert has(
        "".join(pages(export(site, "spots.pdf"))),
        "On the other side's section: The section is turned",
    )


def test_a_strangers_file_beside_the_output_is_not_written_over(run, tmp_path):
    (tmp_path / "mine_summary.csv").write_text("mine")
    with pytest.raises(QgsProcessingException, match="the export would write over it"):
        export(run, tmp_path / "mine.csv")
    assert [own.read_text() for own in tmp_path.iterdir()] == ["mine"]
