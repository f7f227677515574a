"""slopescreen solve."""

import csv
import json
import xml.etree.ElementTree as ET

import pytest
from slopes import CIRCLE, slope, soil

from slopescreen.cli.main import main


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


@pytest.mark.parametrize(
    ("flag", "words"),
    [
        ("--figure=x.bmp", "x.bmp: that is not a figure format"),
        ("--analysis=9", "Choose from 1 to 3"),
        ("--csv=nowhere/x.csv", "nowhere/x.csv: "),
    ],
)
def test_solve_refuses_bad_flags(section_file, tmp_path, monkeypatch, capsys, flag, words):
    monkeypatch.chdir(tmp_path)
    assert main(["solve", section_file, flag]) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert words in printed.err
