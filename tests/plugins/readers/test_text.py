"""Plain text and JSON."""

import json

import pytest

from cams_core import InputError, read_documents, read_topics
from cams_core.language.rules import recognizes
from support.files import place, read, read_one

TEXT = "The café’s owner paid £40.\n\nShe said “no” – twice.\n"
SAVED = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", SAVED)
def test_text_is_the_same_however_it_was_saved(tmp_path, encoding, line_end):
    document = read_one(tmp_path, "a.txt", TEXT.replace("\n", line_end).encode(encoding))
    assert document.text == TEXT
    assert place(document, "She said") == "line 3"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("It cost £40.", "cp1252"),
        ("The dose was 50 µg at 20 °C, said José Muñoz.", "cp1252"),
        ("The pump will be replaced. " * 200 + "It cost £40 and was ½ full.", "cp1252"),
        ("Søren Ødegård and João met in Málaga.", "cp1252"),
        ("±½ §¶ ©® ¿¡ †‡", "utf-8"),
        ("火灾造成十二人受伤。起火原因目前尚不清楚，警方正在调查。", "gb18030"),
        ("火災で12人がけがをしました。原因はまだ分かっていません。", "shift_jis"),
    ],
    ids=range(7),
)
def test_signs_and_accents_survive(tmp_path, text, encoding):
    assert read_one(tmp_path, "a.txt", text.encode(encoding)).text == text


@pytest.mark.parametrize(
    ("split", "whole"),
    [
        ("The investi-\ngation goes on.", "The investigation goes on."),
        ("A well-\nknown firm.", "A well-known firm."),
        ("An eco-\nfriendly firm.", "An eco-friendly firm."),
        ("Pharmaco-\ndynamics is diffi-\ncult.", "Pharmacodynamics is difficult."),
        ("The 12-\nyear-old left.", "The 12-year-old left."),
        ("An Anglo-\nFrench deal.", "An Anglo-French deal."),
        ("Both pre-\nand post-war.", "Both pre-\nand post-war."),
        ("A thous-\nand left.", "A thousand left."),
        ("Sel-\nwick is Selwick.", "Selwick is Selwick."),
    ],
)
def test_words_split_at_a_line_end_are_mended(tmp_path, split, whole):
    document = read_one(tmp_path, "a.txt", f"Title\n\n{split}\n\nLast words.\n")
    assert document.text == f"Title\n\n{whole}\n\nLast words."
    assert place(document, "Last") == f"line {4 + len(split.splitlines())}"


def test_a_sentence_runs_on_over_a_form_feed(tmp_path):
    text = (
        "Annual report\n\nOne.\nThe board met and agreed to\n\n1\n"
        "\fAnnual report\n\nclose the depot.\nTwo.\n\n2\n"
    )
    document = read_one(tmp_path, "a.txt", text)
    assert (
        document.text
        == "One.\nThe board met and agreed to\nclose the depot.\nTwo.\n\nAnnual report"
    )
    assert document.blocks[-1].kind == "furniture"
    assert place(document, "close") == "line 9"


@pytest.mark.parametrize(
    ("line", "is_furniture"),
    [
        ("Page 1 of 2", True),
        ("Minutes | p. 1", True),
        ("(iv)", True),
        ("see page 4", False),
        ("Ward P4", False),
    ],
)
def test_a_page_number_is_known_without_a_second_one(tmp_path, line, is_furniture):
    document = read_one(tmp_path, "a.txt", f"One.\nTwo.\n{line}\n\fThree.")
    assert document.text.startswith("One.\nTwo.\nThree.") == is_furniture


@pytest.mark.parametrize(
    ("written", "day"),
    [("2025-03-04T10:00:00Z", "2025-03-04"), ("13/02/2025", "2025-02-13"), ("01/02/2025", None)],
)
def test_a_date_is_kept_only_if_it_has_one_reading(tmp_path, written, day):
    assert read_one(tmp_path, "a.json", json.dumps({"text": "A.", "date": written})).date == day


ITEMS = [{"id": "x", "text": "One.", "title": "T"}, {"Body": "Two."}]


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(ITEMS),
        json.dumps({"id": "t", "documents": ITEMS}, indent=2),
        "\n\n".join(map(json.dumps, ITEMS)),
        "\n".join(json.dumps(item, indent=2) for item in ITEMS),
    ],
)
def test_json_documents_in_each_usual_shape(tmp_path, content):
    documents, _ = read(tmp_path, "a.json", content)
    assert [(d.id, d.text, d.title) for d in documents] == [
        ("a.json#x", "One.", "T"),
        ("a.json#2", "Two.", None),
    ]


@pytest.mark.parametrize(
    "value",
    [
        {"text": "One.", "documents": ["Two."]},
        {"documents": ["One."], "articles": [{"text": "", "body": ["Two."]}]},
        {"data": {"results": {"a": {"text": "One."}, "b": {"text": "Two."}}}},
    ],
)
def test_no_json_document_vanishes(tmp_path, value):
    documents, warnings = read(tmp_path, "a.json", json.dumps(value))
    assert ([d.text for d in documents], warnings) == (["One.", "Two."], [])


@pytest.mark.parametrize("more", [{"body": "Two."}, {"replies": [{"text": "Two."}]}])
def test_json_text_that_is_not_read_is_named(tmp_path, more):
    _, (warning,) = read(tmp_path, "a.json", json.dumps({"text": "One."} | more))
    assert f"under `{next(iter(more))}`" in warning


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [("a.xml", "<a>It closed.</a>", "XML"), ("a.tex", "It closed. % or not", "LaTeX")],
)
def test_a_known_format_is_read_as_text_only_on_request(tmp_path, name, content, kind):
    with pytest.raises(InputError, match=f"{name} is {kind}, and .* has no reader"):
        read(tmp_path, name, content)
    assert read_documents([tmp_path / name], readers={"": "text"})[0].text == content


def test_a_publisher_may_be_an_object_with_a_name(tmp_path):
    content = '{"content": "It closed.", "source": {"id": null, "name": "Wire"}}'
    assert read_one(tmp_path, "a.json", content).source == "Wire"


def test_a_json_record_without_text_is_named(tmp_path):
    documents, warnings = read(tmp_path, "a.jsonl", '{"text": "One."}\n{"note": 1}\n')
    assert len(documents) == 1
    assert warnings == ["a.jsonl, line 2 has no `text`. It was left out."]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"text": "One."}\n{"text": \n', "line 2: not valid JSON"),
        ('\n{\n "text": "One.",\n oops\n}', "line 4: not valid JSON"),
        ("[" * 100_000, "too deep"),
        ('{"name": "package"}', "no object with a `text`"),
    ],
    ids=["line", "indented", "deep", "other"],
)
def test_bad_json_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, "a.json", content)


@pytest.mark.parametrize("encoding", SAVED)
def test_topics_saved_on_windows(tmp_path, encoding):
    lines = [json.dumps({"id": n, "documents": [TEXT]}, ensure_ascii=False) for n in "ab"]
    path = tmp_path / "topics.jsonl"
    path.write_bytes(("\r\n" + "\r\n \r\n".join(lines) + "\r\n\r\n").encode(encoding))
    assert [(t.id, t.documents[0].text) for t in read_topics(path)] == [("a", TEXT), ("b", TEXT)]


@pytest.mark.parametrize(
    ("text", "english"),
    [
        ("Twelve hurt.", True),
        ("José de la Cruz was mayor of Los Angeles.", True),
        ("Revenue: 4m. Profit: 1m. Staff: 40.", True),
        ("Bei dem Brand wurden zwölf Menschen verletzt.", False),
        ("Douze personnes ont été blessées dans un incendie.", False),
        ("Doce personas resultaron heridas en el incendio.", False),
        ("火灾造成十二人受伤。", False),
        ("При пожаре пострадали 12 человек.", False),
    ],
)
def test_other_languages_are_noticed(text, english):
    assert recognizes(text) == english
