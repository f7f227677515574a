"""A table saved in any usual way gives the soils of the clean one."""

from types import SimpleNamespace

import pytest
from maps import PUBLISHED, acads
from osgeo import ogr
from qgis.core import QgsProcessingContext, QgsProject, QgsVectorLayer

from slopescreen.plugin.dock.soil_rows import pasted
from slopescreen.plugin.journal import Journal
from slopescreen.plugin.processing.algorithms.analyse_profiles import AnalyseProfiles
from slopescreen.plugin.site.strata.soil_columns import is_soil_header
from slopescreen.plugin.site.strata.units import read_geology
from slopescreen.plugin.tables.sheets import read_sheet
from slopescreen.plugin.tables.table import Row, Table
from slopescreen.solver import InputError

HEADER = "name,thickness,unit_weight,cohesion,friction_angle,impenetrable\n"
BODY = "Löss,3.048,18.85,4.788,30,\nrock,,,,,yes\n"
CLEAN = HEADER + BODY
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def read(path, **chosen):
    journal = Journal()
    table = read_sheet(str(path), is_soil_header, journal)
    column = read_geology(None, table, chosen, journal).units.column
    return [SimpleNamespace(**vars(c.soil), thickness=c.thickness) for c in column], journal


def saved(tmp_path, content):
    path = tmp_path / "soils.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def assert_clean(column):
    soil, rock = column
    numbers = soil.material.unit_weight, soil.material.cohesion, soil.material.friction_angle
    assert (soil.name, rock.material.impenetrable) == ("Löss", True)
    assert (soil.thickness, *numbers) == pytest.approx((3.048, 18.85, 4.788, 30), rel=1e-3)


FORMS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "semicolons": EUROPEAN,
    "tabs": EUROPEAN.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "sep line and title": "sep=;\nSoils, phase 2\n;;\n" + EUROPEAN + "\n;;;\n",
    "spaces and case": HEADER.upper().replace(",", " , ").replace("_", " ")
                       + BODY.replace(",", ", "),
    "units row": HEADER + "text,[ft],pcf,psf,deg,yes/no\nLöss,10,120,100,30,\nrock,-,-,-,-,YES\n",
    "symbols": "Soil,Thickness (cm),γ (kN/m³),c’ [Pa],ϕ′ (°),Impenetrable\n"
               "Löss,304.8,18.85,4788,30,no\nrock,,,,,x",
    "density": 'name,thick_mm,"density, kg/m³",c_kPa,phi (rad),impenetrable\n'
               'Löss,3048,"1,922",4.788,0.5236,0\nrock,,,,,1',
    "dashes for units": HEADER + ",-,-,-,-,\n" + BODY,
    "shapefile": "NAME,THICKNESS,UNIT_WEIGH,COHESION_K,FRICTION_A,IMPENETRAB\n" + BODY,
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(tmp_path, form):
    column, journal = read(saved(tmp_path, FORMS[form]))
    assert_clean(column)
    assert bool(journal.warnings) == (form in ("cp1252", "shapefile"))


def test_a_greek_header_shows_its_code_page(tmp_path):
    (soil,), journal = read(saved(tmp_path, "γ;c;φ\n19;5;30\n".encode("cp1253")))
    assert soil.material.friction_angle == 30
    assert "Windows-1253" in journal.warnings[0]


def workbook(path, sheets):
    book = ogr.GetDriverByName("XLSX").CreateDataSource(str(path))
    for name, content in sheets.items():
        sheet = book.CreateLayer(name)
        for title in ("Soil values", *"BCDEF"):  # these become the first row
            sheet.CreateField(ogr.FieldDefn(title))
        for line in content.splitlines():
            row = ogr.Feature(sheet.GetLayerDefn())
            for index, cell in enumerate(line.split(",")):
                row.SetField(index, cell)
            sheet.CreateFeature(row)
    return path


def test_a_workbook_with_a_cover_sheet_a_title_and_numbers_as_text(tmp_path):
    assert_clean(read(workbook(tmp_path / "a.xlsx", {"Cover": "Project,7", "Soils": CLEAN}))[0])
    two = workbook(tmp_path / "b.xlsx", {"Old": CLEAN.replace("30", "20"), "Design": CLEAN})
    with pytest.raises(InputError, match="Old, Design"):
        read(two)
    assert_clean(read(f"{two}|layername=Design")[0])


def test_a_unit_in_two_letter_cases_is_one_unit(tmp_path):
    column, journal = read(
        saved(tmp_path, "unit," + HEADER + "Qc," + BODY.replace("\nr", "\nQC,r"))
    )
    assert_clean(column)
    assert 'taken as the unit "Qc"' in journal.warnings[0]


def test_undrained_strength(tmp_path):
    table = "name,thickness,gamma,c',phi',su (psf)\nclay,2,18,,,1000\nsilt,,19,4,28,500\n"
    (clay, silt), journal = read(saved(tmp_path, table))
    assert (clay.material.cohesion, clay.material.friction_angle) == (pytest.approx(47.88, 1e-4), 0)
    assert (silt.material.cohesion, silt.material.friction_angle) == (4, 28)
    assert "undrained strength of silt is not used" in " ".join(journal.warnings)
    (_, silt), _ = read(saved(tmp_path, table), cohesion="su (psf)")
    assert (silt.material.cohesion, silt.material.friction_angle) == (pytest.approx(23.94, 1e-4), 0)


def test_a_chosen_column_keeps_its_unit(tmp_path):
    path = saved(tmp_path, "gamma,peak (psf),low (torr),phi\n19,1000,1,30\n")
    assert read(path, cohesion="peak (psf)")[0][0].material.cohesion == pytest.approx(47.88, 1e-4)
    with pytest.raises(InputError, match='"torr" is not a known unit'):
        read(path, cohesion="low (torr)")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('Title\n\ngamma,c,phi\n"1,900",5,30', "row 4, column gamma"),
        ("gamma,c,phi\n19,5,150", "row 2, column phi: 150 is not a plausible"),
        ("gamma,c,phi\n18,5,5,30", "row 2: it has more cells than the header"),
        ("γ',c',φ'\n9,5,30", "no column is recognised as unit_weight"),
        ("gamma,c,phi\nkN/m3,torr,deg\n19,1,30", "no column is recognised as cohesion"),
        ("gamma,c,c,phi\n19,5,9,30", "column c: it is there twice"),
        ("gamma,c,phi,su\n19,5,,40", "row 2, column su"),
        ("gamma;c;phi\n18,5;1.250;30", "row 2, column c: .*thousands or decimals"),
        ("unit_weigh,unit_wei_1,c,phi\n22,19,5,30", "unit_weigh: it and unit_wei_1"),
        ("\n\n", "empty"),
    ],
)
def test_doubt_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(tmp_path, content))


def test_pasted_cells_are_converted():
    (row,) = pasted((), "γ\tc\tφ\npcf\tpsf\tdeg\n120\t100\t30\n", 0, 0, Journal(), ())
    assert [float(cell) for cell in row[3:6]] == pytest.approx([18.85, 4.788, 30], rel=1e-3)


def test_processing_reads_the_file_behind_a_layer_and_one_that_qgis_cannot_open(site):
    table = "Design soils;;\ngamma;c;phi\n20;3;19,6\n"
    layer = QgsVectorLayer(site.text("titled.csv", table), "soils")
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    QgsProject.instance().addMapLayer(layer)
    (site.folder / "wide.txt").write_bytes(table.encode("utf-16"))
    dem, lines = site.raster(acads), site.layer("lines", ["LINESTRING (20 0, 70 0)"])
    for soils in (layer.id(), str(site.folder / "wide.txt")):
        parameters = site.parameters(dem=dem, lines=lines, soils=soils)
        assert AnalyseProfiles().create().checkParameterValues(parameters, context) == (True, "")
        (row,) = site.profiles(dem, lines, soils=soils, context=context)
        assert row["fos"] == PUBLISHED
    QgsProject.instance().clear()


@pytest.mark.parametrize("cell", ["362,430.88", "362.430,88", "362 430,88", "362'430.88"])
def test_thousands_marks_that_cannot_be_decimal_marks(cell):
    row = Row("row 2", {"x": cell})
    assert Table("t", ("x",), (row,)).number(row, "x") == 362430.88
