from functools import cache

import pytest

from cams_core import InputError, Pipeline, Topic, load_config, validate
from cams_core.storage.topics import as_documents
from cams_core.training import train

pytestmark = pytest.mark.usefixtures("default_judge")

DOCUMENTS = {
    "herald.txt": "The river burst its banks on Monday, and the town library lost 4,000 books. "
    "Mayor Ilse Brandt toured the damage. She promised a new flood wall. "
    "Twelve people were hurt in the flood. Schools will stay shut until May.",
    "post.txt": "Volunteers handed out soup all night. About 4,000 library books were ruined, "
    "while the museum next door escaped damage. In all, 21 people were hurt in the flood.",
}
BOOKS = "The library lost 4,000 books."
VERDICTS = {
    BOOKS: "supported",
    "Ilse Brandt pledged to build a flood wall.": "supported",
    "Volunteers served soup, and schools are closed until May.": "supported",
    "Twelve people were hurt in the flood.": "supported",
    "Schools will stay shut until May, and exams have been cancelled.": "partial",
    "The museum was damaged.": "contradicted",
    "Penguins can dive to great depths.": "unsupported",
    "?!": "unchecked",
    "The assistant made a mistake.": "unsupported",
    "I can make it 40 pages shorter if you like.": "unsupported",
}


@cache
def attributed(*overrides, statements=tuple(VERDICTS)):
    return Pipeline.from_config(overrides=overrides).attribute(statements, DOCUMENTS)


def answer(text):
    return next(item for item in attributed().statements if item.text == text)


def test_each_statement_gets_its_verdict_in_order():
    result = attributed()
    assert [(item.text, item.verdict) for item in result.statements] == list(VERDICTS.items())
    assert "spans" not in result.models
    assert validate(result) == []


def test_every_source_is_cited_by_the_part_of_its_sentence_that_matters():
    citations = attributed("verify.use=none", statements=(BOOKS,)).statements[0].citations
    assert {span.doc_id: span.quote for span in citations} == {
        "herald.txt": "the town library lost 4,000 books",
        "post.txt": "About 4,000 library books were ruined",
    }


@pytest.mark.parametrize(
    ("source", "quote"),
    [
        ("Rain fell for days — the library lost 4,000 books.", "the library lost 4,000 books"),
        ("The hall was spared but the library lost 4,000 books.", "the library lost 4,000 books"),
        (
            "The library lost 4,000 “old books,” he told us.",
            "The library lost 4,000 “old books,”",
        ),
        ("The library lost books (4,000 of them).", "The library lost books (4,000 of them)"),
    ],
)
def test_a_piece_ends_at_a_mark_or_a_clause_and_closes_what_it_opens(source, quote):
    result = Pipeline.from_config(overrides=["verify.use=none"]).attribute([BOOKS], [source])
    assert [span.quote for span in result.statements[0].citations] == [quote]


def test_a_further_source_is_cited_only_if_it_supports_a_part():
    text = "The library lost 4,000 books, and the museum was closed."
    sources = {
        "all.txt": "The library lost 4,000 books and the museum was closed.",
        "same.txt": "The museum was closed, and the library lost 4,000 books.",
        "part.txt": "The library lost 4,000 books.",
        "none.txt": "The library and the museum were asked whether 4,000 books could be lost.",
    }
    unjudged = Pipeline.from_config(overrides=["verify.use=none"]).attribute([text], sources)
    assert {span.doc_id for span in unjudged.statements[0].citations} == set(sources)
    (statement,) = Pipeline.from_config().attribute([text], sources).statements
    assert (statement.verdict, statement.partial_sources) == ("supported", ("part.txt",))
    assert {span.doc_id for span in statement.citations} == set(sources) - {"none.txt"}
    assert "none.txt" not in {span.doc_id for span in statement.context}


def test_the_part_that_lacks_support_is_named():
    facts = answer(
        "Schools will stay shut until May, and exams have been cancelled."
    ).verification.facts
    assert [fact.text for fact in facts if not fact.supported] == ["exams have been cancelled"]


def test_facts_from_far_apart_are_all_cited():
    citations = answer("Volunteers served soup, and schools are closed until May.").citations
    assert {span.doc_id for span in citations} == set(DOCUMENTS)


def test_a_sentence_that_only_supplies_a_name_is_context():
    name = "The Halden Philharmonic is the town's only orchestra."
    source = f"{name} It was a wet year. The orchestra cancelled its spring tour of five cities."
    text = "The Halden Philharmonic cancelled its spring tour of five cities."
    result = Pipeline.from_config().attribute([text], [source])
    (statement,) = result.statements
    assert statement.verdict == "supported"
    assert ["cancelled" in span.quote for span in statement.citations] == [True]
    assert name in [span.quote for span in statement.context]
    assert validate(result) == []


def test_an_unrelated_statement_cites_nothing():
    assert answer("Penguins can dive to great depths.").citations == ()


def test_a_disputed_statement_is_warned_of():
    (warning,) = [text for text in attributed().warnings if "disagree" in text]
    assert "Twelve people" in warning
    assert "post.txt" in warning


def test_a_headline_can_be_evidence():
    page = "Library loses 4,000 books\n\nThe river burst its banks on Monday after days of rain."
    result = Pipeline.from_config().attribute([BOOKS], [page])
    assert result.statements[0].citations[0].quote == "Library loses 4,000 books"


def test_a_pronoun_is_shown_with_what_it_points_to():
    documents = ["Ilse Brandt opened the fair. It was a warm day. She later resigned."]
    result = Pipeline.from_config().attribute(["Ilse Brandt later resigned."], documents)
    (statement,) = result.statements
    assert statement.verdict == "supported"
    assert "Ilse Brandt" in " ".join(span.quote for span in statement.context)
    assert statement.citations[0].quote == "She later resigned"


def test_without_a_verifier_nothing_is_called_supported():
    (found,) = attributed("verify.use=none", statements=("The museum was damaged.",)).statements
    assert (found.verdict, found.verification) == ("unchecked", None)
    assert "museum" in found.citations[0].quote


def test_copies_and_repeats_cost_no_more_model_calls():
    def run(copies):
        documents = {f"{n}.txt": "The bridge is shut. " * 30 for n in range(copies)}
        return Pipeline.from_config().attribute(["The bridge has been closed."], documents)

    few, many = run(2), run(20)
    assert len(many.statements[0].citations) == 20
    assert many.counts["nli_pairs"] == few.counts["nli_pairs"]


def labelled(evidence=None):
    quote = "the town library lost 4,000 books"
    start = DOCUMENTS["herald.txt"].index(quote)
    gold = [[{"doc_id": "herald.txt", "pieces": [[start, start + len(quote)]]}]]
    return Topic("t", as_documents(DOCUMENTS), (BOOKS,), extras={"evidence": evidence or gold})


def test_training_learns_what_counts_as_evidence(tmp_path):
    train(load_config(), [labelled()] * 40, out=tmp_path, only=["spans"])
    settings = ("verify.use=none", "attribute.threshold=0.5")
    assert len(attributed(*settings, statements=(BOOKS,)).statements[0].citations) == 2
    result = attributed(f"pipeline.models={tmp_path}", *settings, statements=(BOOKS,))
    assert (result.models["spans"], result.warnings) == ("configured", ())
    assert [span.quote for span in result.statements[0].citations] == [
        "the town library lost 4,000 books"
    ]


@pytest.mark.parametrize(
    ("evidence", "cause"),
    [
        ([[], []], "one list"),
        ([[{"doc_id": "x.txt", "pieces": [[0, 4]]}]], "x.txt"),
        ([[{"doc_id": "post.txt"}]], "pieces"),
    ],
)
def test_bad_labels_are_named(tmp_path, evidence, cause):
    with pytest.raises(InputError, match=cause):
        train(load_config(), [labelled(evidence)], out=tmp_path, only=["spans"])
