"""A copy for sharing holds nothing that its page does not show."""

import html
import json
import re

import pytest
from attrs import evolve

from cams_core import (
    Claim,
    Cluster,
    Conflict,
    Document,
    Dropped,
    Fact,
    Repair,
    Result,
    Sentence,
    Statement,
    Verification,
    render,
    result_from_json,
    validate,
)
from cams_core.text import Piece, nest
from support.results import span

TEXT = """# Secret interviews

Secret Smith saw it. A witness spoke.

# The crash

He told police of 3 cars.

# Secret remarks

It was dark."""
LINES = [Piece("heading" if m[1] else "paragraph", *m.span()) for m in re.finditer("(#)?.+", TEXT)]
NOTES = Document("notes.txt", TEXT, blocks=nest(TEXT, LINES))
REPORT = Document("report.txt", "There were 5 cars. The secret driver fled.")
ECHO = Document("secret-echo.txt", "Five secret cars stood there.")
MAIL = Document("secret.eml", "Secret.", "Secret subject", "2025-01-02", "Secret Sender")
TOLD, WITNESS = span(NOTES, "He told police of 3 cars."), span(NOTES, "A witness spoke.")
CHECKED = Verification(
    True,
    0.9,
    (Fact("Secret Smith told police.", 0.9, True),),
    (Repair("regenerate", "Secret Smith told police.", ("g1",), "secret"),),
)
EVIDENCE = Result(
    "t",
    (NOTES, REPORT, ECHO, MAIL),
    (
        Claim("c1", "Secret Smith told police of 3 cars.", TOLD),
        Claim("c2", "The secret driver saw 5 cars.", span(REPORT, "There were 5 cars.")),
        Claim("c3", ECHO.text, span(ECHO, ECHO.text)),
    ),
    (Cluster("g1", "Secret Smith told police.", ("c1",)), Cluster("g2", "Secret", ("c2", "c3"))),
    (Conflict(("g1", "g2"), 0.9, differences=(span(NOTES, "3"), span(ECHO, "Five secret"))),),
    warnings=("/home/secret/scan.pdf has no text.", "No claim was taken from 'secret.eml'."),
    incomplete=("/home/secret/scan.pdf has no text.",),
    copies=(("secret-echo.txt", "report.txt"),),
    versions=("report.txt",),
    dropped=(Dropped("verify", "secret"),),
    config={"pipeline": {"models": "/home/secret"}, "llm": {"base_url": "http://secret.test"}},
    models={"nli": "/home/secret/tuned", "embedder": "C:\\secret\\small", "llm": "lab/model"},
)
SAID = "A witness told police of 3 cars."
DARK = (span(NOTES, "It was dark."),)
RESULTS = {
    "summary": evolve(
        EVIDENCE, sentences=(Sentence(SAID, ("g1",), (TOLD,), (), (), CHECKED, (WITNESS,)),)
    ),
    "draft": evolve(
        EVIDENCE,
        task="attribute",
        statements=(Statement(SAID, "supported", (TOLD,), (MAIL.id,), CHECKED, (WITNESS,), DARK),),
    ),
}


@pytest.mark.parametrize("name", ["json", "html", "text", "markdown", "csv"])
@pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
def test_no_format_gives_away_what_is_not_quoted(result, name):
    assert "secret" not in render(result, name, quotes_only=True).lower()


@pytest.mark.parametrize("result", RESULTS.values(), ids=RESULTS)
def test_every_wording_in_the_shared_file_is_on_its_page(result):
    def wordings(value):
        if isinstance(value, dict | list):
            for inner in value.values() if isinstance(value, dict) else value:
                yield from wordings(inner)
        elif isinstance(value, str) and " " in value:
            yield value

    stored = render(result, "json", quotes_only=True)
    shared = result_from_json(stored)
    page = html.unescape(re.sub("<[^>]*>", "", render(shared, "html")))
    hidden = [words for words in wordings(json.loads(stored)) if words not in page]
    assert [words for words in hidden if not re.fullmatch(r"line \d+", words)] == []
    assert WITNESS.quote in page
    assert "line 7, under “The crash”" in page
    assert "against 4 sources" in page or "Summary of 4 sources" in page
    assert validate(shared) == []
    assert len(shared.incomplete) == 1
    assert render(shared, "json", quotes_only=True) == stored
