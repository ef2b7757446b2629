"""`cams compare`, and a comparison in each format."""

import csv
import io
import json
import re

import docx
import pytest

from cams_core import InputError, Ruling, compare, read_documents, render, result_from_json
from support import ROOT
from support.pipelines import pipeline
from support.results import cams

OLD, NEW = sorted((ROOT / "examples" / "mooring").iterdir())


def test_each_format_quotes_both_sides_with_their_places():
    text = cams("compare", OLD, NEW).stdout
    assert "CHANGED: “may not live” → “may live”\n    Old: 2024.txt, line 9, item 3\n" in text
    assert "In all: 3 changed, 1 added, 1 removed." in text
    result = compare(OLD, NEW)
    assert "2025.md, line 5, item 3: “The Owner pays the fee within **90** days" in render(
        result, "markdown"
    )
    rows = list(csv.DictReader(io.StringIO(render(result, "csv"))))
    assert [(row["role"], row["differences"]) for row in rows[:2]] == [("old", "30"), ("new", "90")]
    word = docx.Document(io.BytesIO(render(result, "docx")))
    assert {"30", "90", "not"} <= {run.text for p in word.paragraphs for run in p.runs if run.bold}


def test_a_stored_comparison_renders_and_validates(tmp_path):
    stored = tmp_path / "changes.json"
    assert cams("compare", OLD, NEW, "-o", stored).exit_code == 0
    assert result_from_json(stored.read_text("utf-8")) == compare(OLD, NEW)
    assert cams("render", stored).stdout == cams("compare", OLD, NEW).stdout
    assert "Faults: 0" in cams("validate", stored, "--sources", OLD.parent).stdout
    data = json.loads(stored.read_text("utf-8"))
    data["changes"][0]["new"][0]["char_start"] += 1
    stored.write_text(json.dumps(data))
    assert "Change 1 has a quote" in cams("validate", stored).stdout


def test_a_shared_comparison_holds_only_the_changes():
    shared = cams("compare", OLD, NEW, "--quotes-only", "--format", "json").stdout
    assert "within 90 days" in shared
    assert "insured" not in shared
    assert "2025.md, line 5, item 3" in render(result_from_json(shared))


@pytest.mark.parametrize("name", ["r.txt", "r.md", "r.html", "r.docx"])
def test_a_comparison_is_never_a_source(tmp_path, name):
    cams("compare", OLD, NEW, "-o", tmp_path / name)
    with pytest.raises(InputError, match="a report that CAMS wrote"):
        read_documents([tmp_path / name])


def test_identical_and_unrelated_files_get_a_plain_message(tmp_path):
    same = cams("compare", OLD, OLD)
    assert (same.exit_code, same.stderr) == (0, "")
    assert "The two versions have the same words." in same.stdout
    (tmp_path / "a.txt").write_text("Sift the flour. Beat in two eggs and bake for an hour.")
    other = cams("compare", OLD, tmp_path / "a.txt")
    assert other.exit_code == 0
    assert "little in common" in other.stderr
    assert "little in common" in other.stdout


def test_passages_that_only_stand_in_the_same_place_do_not_make_texts_related():
    terms = "The Hirer must pay the fee. The Hirer may not sell alcohol on the premises."
    news = "A storm hit the town. The reading room will stay closed until 1 September."
    (warning,) = compare(terms, news).warnings
    assert "little in common" in warning


def test_a_version_is_never_overwritten_and_a_folder_is_refused():
    assert "would be overwritten" in cams("compare", OLD, NEW, "-o", NEW).stderr
    assert "is a folder" in cams("compare", OLD.parent, NEW).stderr


def test_changes_of_wording_go_last_and_a_model_never_excuses_a_modal_or_figure():
    def judge(cases, run):
        verdicts = ("partial" if "signed" in case.statement else "supported" for case in cases)
        return [Ruling(v, 0.9, case.passages) for v, case in zip(verdicts, cases, strict=True)]

    lenient = pipeline(judge=judge)
    old = "You can obtain a key. We may lock it. Pay in 30 days. Send us a signed letter."
    new = "You can get a key. We must lock it. Pay in 90 days. Send us a letter."
    result = compare(old, new, pipeline=lenient)
    assert [change.reworded for change in result.changes] == [True, False, False, False]
    assert re.findall(r"(?m)^[A-Z ]+(?=: “)", render(result)) == [
        *["CHANGED"] * 3,
        "PROBABLY ONLY REWORDED",
    ]
