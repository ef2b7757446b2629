"""The default judge, through `attribute`, on statements that hang on more than their words."""

import json
from functools import cache
from pathlib import Path

import pytest

from cams_core import InputError, Pipeline, validate

pytestmark = pytest.mark.usefixtures("default_judge")

LINES = (Path(__file__).parent / "traps.jsonl").read_text(encoding="utf-8").splitlines()
TRAPS = {trap["id"]: trap for trap in map(json.loads, LINES)}


@cache
def pipeline():
    return Pipeline.from_config()


def checked(statements, *texts):
    result = pipeline().attribute(statements, list(texts))
    assert validate(result) == []
    return result.statements


def failing(statement):
    return [statement.text[start:end] for start, end in statement.verification.failing]


def shown(statement):
    return " ".join(span.quote for span in (*statement.citations, *statement.context))


@pytest.mark.parametrize("name", TRAPS)
def test_a_trap_is_not_sprung(name):
    trap = TRAPS[name]
    documents = {document["id"]: document["text"] for document in trap["documents"]}
    result = pipeline().attribute(trap["statements"], documents)
    assert validate(result) == []
    for statement, right in zip(result.statements, trap["right"], strict=True):
        if right == "not supported":
            assert statement.verdict in ("partial", "unsupported", "contradicted"), statement.text
        else:
            assert statement.verdict == right, statement.text
        if right in ("not supported", "contradicted"):
            assert failing(statement)
            assert statement.citations


def test_a_row_is_read_with_its_header_and_no_other_row():
    table = "| Depot | Deaths | Injuries |\n|---|---|---|\n| Tarn | 2 | 14 |\n| Marlow | 3 | 40 |"
    true, false = checked(["Tarn had 14 injuries.", "Marlow had 14 injuries."], table)
    assert (true.verdict, false.verdict) == ("supported", "contradicted")
    assert "Injuries" in shown(true)
    assert "Marlow" not in shown(true)


def test_the_heading_and_speaker_that_prove_a_statement_are_its_context():
    minutes = "Tuesday 6 May\n\nAnn Lee: The boiler broke.\nOmar Diallo: I ordered a new boiler."
    (statement,) = checked(["Omar Diallo ordered a new boiler on 6 May."], minutes)
    assert statement.verdict == "supported"
    assert [span.quote for span in statement.citations] == ["I ordered a new boiler"]
    assert {"Tuesday 6 May", "Omar Diallo:"} <= {span.quote for span in statement.context}


def test_the_sender_of_a_pasted_mail_is_its_speaker():
    thread = (
        "From: Marta Kowal\nTo: Daniel Osei\n\nI measured the kitchen.\n\nMarta\n\n"
        "From: Daniel Osei\nTo: Marta Kowal\n\nI signed the hall contract.\n"
    )
    names = ("Daniel Osei", "Marta Kowal")
    true, false = checked([f"{name} signed the hall contract." for name in names], thread)
    assert true.verdict == "supported"
    assert false.verdict != "supported"


def test_a_correction_supports_the_new_figure():
    (document,) = TRAPS["corrected-figure"]["documents"]
    assert checked(["Two people died."], document["text"])[0].verdict == "supported"


SPEECH = "The mayor said: “We were slow, far too slow, and we didn’t warn the town.”"


@pytest.mark.parametrize(
    ("quoted", "wrong"),
    [
        ('"We were slow … and we didn\'t warn the town."', None),
        ('"[w]e were slow".', None),
        ('"We were late."', "We were late"),
        ('"We didn\'t warn the town … we were slow."', "We didn't warn"),
    ],
)
def test_quoted_words_must_stand_in_a_source(quoted, wrong):
    (statement,) = checked([f"The mayor said {quoted}"], SPEECH)
    assert (statement.verdict == "supported") == (wrong is None)
    assert wrong is None or wrong in "".join(failing(statement))
    assert "We were slow" in shown(statement)


def test_an_assistants_draft_gets_verdicts_for_what_it_asserts():
    draft = (
        "Sure! Here is a summary of the documents you shared:\n\n## Background\n\n"
        "- **Ferry:** Captain Ilse Brandt docked the ferry on Friday [1].\n"
        "- She then **sold** the ferry [2].\n\nLet me know if you want more!\n"
    )
    true, false = checked(draft, "Captain Ilse Brandt docked the ferry on Friday.")
    assert true.verdict == "supported"
    assert false.verdict != "supported"
    assert "sold" in "".join(failing(false))


@pytest.mark.parametrize("draft", ["", " \n", "# Notes\n\nLet me know if you want more!"])
def test_a_draft_that_asserts_nothing_is_refused(draft):
    with pytest.raises(InputError, match="no statement"):
        checked(draft, "The ferry sails.")


def test_the_end_of_a_very_long_statement_is_checked():
    text = "The storm closed the airport. " * 120 + "The storm sank a trawler."
    (statement,) = checked([text], "The storm closed the airport.")
    assert statement.verdict == "partial"
    assert "trawler" in "".join(failing(statement))
