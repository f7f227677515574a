"""The workbook and the CSV tables, each read back by another reader."""

import csv

import openpyxl
import pytest
from exported import ODD, changed, export, file_of, plain_fields, same, stored, tables

from slopescreen.plugin.output.exports.spreadsheets import workbook
from slopescreen.plugin.output.geopackage.reading.result_file import open_results
from slopescreen.plugin.output.geopackage.reading.summary import class_lengths, status_counts
from slopescreen.plugin.screening.classes import NO_RESULT_COLOUR, colour_of


def test_the_summary_adds_up_road_or_counts_sections(corridor, profiles):
    results = open_results(str(corridor.output))
    lengths = {colour: metres for _, colour, metres in class_lengths(results) if metres}
    solved = colour_of(corridor.rows("road")[0]["fos"])
    assert lengths == pytest.approx({solved: 20, NO_RESULT_COLOUR: 60}, abs=0.05)
    assert status_counts(results) == [("ok", 1), ("no terrain at the road", 3)]
    counts = [count for *_, count in class_lengths(open_results(str(profiles.output)))]
    assert counts == [1, 0, 0, 0, 0, 1]


def test_a_workbook_has_numbers_as_numbers_and_no_formula(corridor, tmp_path):
    book = openpyxl.load_workbook(export(corridor, tmp_path, "xlsx")[0])
    assert book.sheetnames[:6] == [
        "Summary",
        "Slopes",
        "Hot spots",
        "Sections",
        "Soils",
        "Settings",
    ]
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
    assert ("Setting", "Depth to the water table", 4, "m") in settings
    assert ("Load case: Quake", "kh", 0.1, "g") in settings
    assert ("no result", pytest.approx(60, abs=0.05), "m") in [
        r[1:] for r in book["Summary"].values
    ]
    assert [own.name for own in tmp_path.iterdir()] == ["x.xlsx"]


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
