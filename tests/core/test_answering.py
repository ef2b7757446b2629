"""Questions to the default answerer, and the answer in every format."""

import io
import json

import docx
import pytest
from attrs import evolve
from click.testing import CliRunner

import cams_core
from cams_core import (
    EmptySummaryError,
    InputError,
    Pipeline,
    Topic,
    read_documents,
    render,
    validate,
)
from cams_core.cli.main import main
from cams_core.language import proposition
from cams_core.language.answers import agree, differ
from cams_core.language.rules import answered
from support import ROOT

HARBOUR = ROOT / "examples" / "harbour-fire"
SOURCES = {
    "herald": "The mill burned down on 9 May 2024. Twelve workers were hurt in the fire.",
    "post": "Twenty-one workers were hurt in the fire. The mill is owned by Orlen Grain.",
    "radio": "Orlen Grain owns the mill. The road is open again.",
}
POLICY = "What is covered\n\nDamage by fire.\n\nWhat is not covered\n\nDamage by frost."


@pytest.fixture(scope="module")
def pipeline():
    return Pipeline.from_config(overrides={"pipeline.cache": False})


def cams(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)))


def test_the_answer_comes_first_and_cites_every_source_that_gives_it():
    result = cams_core.ask("Who owns the mill?", SOURCES)
    (sentence,) = result.sentences
    assert sentence.text.startswith("Orlen Grain: “")
    assert {(span.doc_id, span.quote) for span in sentence.citations} == {
        ("post", "The mill is owned by Orlen Grain."),
        ("radio", "Orlen Grain owns the mill."),
    }
    assert (result.conflicts, result.nearest, validate(result)) == ((), (), [])


def test_the_nearest_passage_is_no_bare_heading(pipeline):
    source = "Roof\n\nThe work will start in May.\n\nOpening hours\n\nWe close at six."
    result = pipeline.ask("Who is the architect of the roof?", [source])
    assert not result.sentences and result.nearest[0].quote == "The work will start in May."


def test_a_name_that_is_typed_without_capitals_is_found(pipeline):
    source = "Don't Wake Me I'm Tired (often shortened) is a web series created by Ines Varga."
    result = pipeline.ask("who created don't wake me i'm tired?", [source])
    assert result.text.startswith("Ines Varga: ")


def test_an_answer_that_most_sources_give_does_not_hide_another(pipeline):
    sources = [
        "Ines Varga designed the Tarn bridge.",
        "The Tarn bridge, which opened in spring, was designed by Ines Varga.",
        "The designer of the Tarn bridge was Paul Okoro.",
    ]
    (conflict,) = pipeline.ask("Who designed the Tarn bridge?", sources).conflicts
    assert {span.quote for span in conflict.differences} == {"Ines Varga", "Paul Okoro"}


@pytest.mark.parametrize("words", [8, 200])
def test_both_sides_are_given_before_any_quote_takes_the_budget(pipeline, words):
    result = pipeline.ask("How many workers were hurt?", SOURCES, words=words)
    assert {sentence.text.partition(":")[0] for sentence in result.sentences} == {
        "Twelve, according to herald",
        "Twenty-one, according to post",
    }
    (conflict,) = result.conflicts
    assert {span.quote for span in conflict.differences} == {"Twelve", "Twenty-one"}
    assert len(result.text.split()) <= 1.1 * words


@pytest.mark.parametrize(
    ("question", "sources", "answers"),
    [
        (
            "What dose of velmarin was used?",
            read_documents([HARBOUR.with_name("velmarin-trials")]),
            {"15 mg/kg", "40 mg/kg"},
        ),
        (
            "Who owns the mill?",
            ["Orlen Grain owns the mill.", "Ada Roe owns the mill. She trades as Orlen Grain."],
            {"Orlen Grain", "Ada Roe"},
        ),
        (
            "What did the mayor say?",
            [
                "The mayor said that Tarn needs a new school.",
                "The mayor said that Selwick won a prize.",
            ],
            {"Tarn needs a new school", "Selwick won a prize"},
        ),
    ],
    ids=["separate studies", "an alias", "names in passing"],
)
def test_answers_that_can_both_be_true_are_no_sides(pipeline, question, sources, answers):
    result = pipeline.ask(question, sources)
    assert {sentence.text.partition(":")[0] for sentence in result.sentences} == answers
    assert result.conflicts == ()


def test_two_names_are_sides(pipeline):
    result = pipeline.ask("Who owns the mill?", [SOURCES["radio"], "Ada Roe owns the mill."])
    (conflict,) = result.conflicts
    assert {span.quote for span in conflict.differences} == {"Orlen Grain", "Ada Roe"}


def test_the_judge_turns_down_an_answer_about_something_else():
    order = "Counsel shall file a joint statement of no more than five pages."
    lenient = Pipeline.from_config(overrides={"answerer.margin": 2})
    assert lenient.ask("How large is the bond?", [order]).sentences == ()


def test_a_topics_question_leads_its_summary_and_its_answers_are_sides():
    pipeline = Pipeline.from_config(overrides=["conflicts.use=none", "verify.use=none"])
    documents = tuple(cams_core.Document(*source) for source in SOURCES.items())
    topic = Topic("mill", documents, extras={"question": "How many workers were hurt?"})
    result = pipeline.process(topic)
    (conflict,) = result.conflicts
    assert {span.quote for span in conflict.differences} == {"Twelve", "Twenty-one"}
    assert set(result.sentences[0].cluster_ids) == set(conflict.cluster_ids)
    assert validate(result) == []
    result = pipeline.process(topic, focus="Who owns the mill?")
    assert "Orlen Grain" in result.sentences[0].text and not result.conflicts


def test_an_answer_without_room_is_not_called_no_answer(pipeline):
    with pytest.raises(EmptySummaryError, match="--words"):
        pipeline.ask("Who owns the mill?", SOURCES, words=1)


def test_a_passage_on_the_subject_is_no_answer(pipeline):
    result = pipeline.ask("How much did the mill cost?", SOURCES)
    assert result.sentences == ()
    assert "mill" in result.nearest[0].quote
    assert validate(evolve(result, nearest=(evolve(result.nearest[0], char_start=1),)))


@pytest.mark.parametrize(("peril", "answer"), [("fire", "Yes"), ("frost", "No")])
def test_yes_or_no_is_judged_under_the_heading(pipeline, peril, answer):
    (sentence,) = pipeline.ask(f"Is damage by {peril} covered?", [POLICY]).sentences
    assert sentence.text == f"{answer}: “Damage by {peril}.”"
    assert sentence.context[0].quote.endswith("covered")


def test_a_polite_question_is_not_taken_for_yes_or_no(pipeline):
    result = pipeline.ask("Can you tell me who owns the mill?", SOURCES)
    assert not result.text.startswith(("Yes", "No"))


def test_a_figure_keeps_its_bound(pipeline):
    result = pipeline.ask("How many people fled?", ["More than 300 people fled the town."])
    assert result.text.startswith("More than 300")


def test_a_further_question_embeds_only_itself_until_the_documents_change(pipeline):
    pipeline.ask("Who owns the mill?", SOURCES)
    assert pipeline.ask("When did the mill burn down?", SOURCES).counts["embeddings"] == 1
    sold = pipeline.ask(
        "Who owns the mill?", SOURCES | {"post": "", "radio": "Ada Roe owns the mill."}
    )
    assert sold.text.startswith("Ada Roe")


@pytest.mark.parametrize("question", ["", " ?", "Why? " * 500, None])
def test_a_question_that_is_empty_or_endless_is_refused(pipeline, question):
    with pytest.raises(InputError, match="question"):
        pipeline.ask(question, SOURCES)


@pytest.mark.parametrize(
    ("question", "statement"),
    [
        ("May the owner live aboard?", "The owner may live aboard."),
        ("Does the policy cover frost?", "The policy cover frost."),
        ("Is damage by frost covered?", "Damage by frost is covered."),
        ("Is there a fee?", "There is a fee."),
        ("Who may live aboard?", None),
        ("Is?", None),
    ],
)
def test_what_a_question_puts_forward(question, statement):
    assert proposition(question) == statement


@pytest.mark.parametrize(
    ("question", "answer", "statement"),
    [
        ("Who may appeal?", "Either party", "Either party may appeal."),
        ("How many people were injured?", "Twelve", "Twelve people were injured."),
        ("When is the fee due?", "within 30 days", "The fee is due within 30 days."),
        ("What must Tarn repay?", "the rent", "Tarn must repay the rent."),
        ("How much did the mill cost?", "$4", "The mill cost $4."),
        ("The fee?", "$4", "The fee $4."),
        ("When?", "May", "in May."),
    ],
)
def test_an_answer_takes_its_place_in_the_question(question, answer, statement):
    assert answered(question, answer) == statement


@pytest.mark.parametrize(
    ("a", "b", "same", "rivals"),
    [
        ("17 June 1921", "June 17th, 1921", True, False),
        ("Ines Carvalho", "Carvalho", True, False),
        ("30 days", "90 days", False, True),
        ("covered", "not covered", False, False),
    ],
)
def test_short_answers_are_compared_by_value(a, b, same, rivals):
    assert (agree(a, b), differ(a, b)) == (same, rivals)


@pytest.mark.parametrize(
    ("question", "shown"),
    [("Who owns the mill?", "Orlen Grain"), ("How much did the mill cost?", "hold no answer")],
)
def test_every_format_has_the_question_and_the_answer(pipeline, question, shown):
    result = pipeline.ask(question, SOURCES)
    for quotes_only in (False, True):
        stored = cams_core.result_from_json(render(result, "json", quotes_only=quotes_only))
        assert validate(stored) == []
        word = docx.Document(io.BytesIO(render(stored, "docx")))
        reports = [render(stored, kind) for kind in ("text", "markdown", "html", "csv")]
        for report in [*reports, "\n".join(paragraph.text for paragraph in word.paragraphs)]:
            assert question in report and shown in report
            assert all(span.quote in report for span in result.nearest)


def test_the_question_stays_text(pipeline):
    result = pipeline.ask("=Who owns <b>the mill</b>\x1b[2J?", SOURCES)
    assert "<b>the" not in render(result, "html") + render(result, "markdown")
    assert "\x1b" not in render(result) and "\"'=Who" in render(result, "csv")


def test_the_command_exits_with_0_on_no_answer_and_its_report_is_no_source(tmp_path):
    (tmp_path / "herald.txt").write_text(SOURCES["herald"])
    done = cams("ask", "How much did the mill cost?", tmp_path, "-o", tmp_path / "answer.txt")
    assert done.exit_code == 0
    assert "The sources hold no answer.\n" in (tmp_path / "answer.txt").read_text("utf-8")
    assert [document.id for document in read_documents([tmp_path])] == ["herald.txt"]
    assert cams("ask", " ", tmp_path).exit_code == 2


def test_the_example_renders_and_validates(tmp_path):
    out = tmp_path / "answer.json"
    assert cams("ask", "How many people were injured?", HARBOUR, "-o", out).exit_code == 0
    assert cams("validate", out, "--sources", HARBOUR).exit_code == 0
    assert "Twenty-one, according to Selwick Fire Service" in cams("render", out).stdout


def test_a_batch_reads_each_question_and_fails_a_topic_without_one(tmp_path):
    documents = [{"id": key, "text": text} for key, text in SOURCES.items()]
    topics = [{"id": "a", "question": "Who owns the mill?"}, {"id": "b"}]
    path, out = tmp_path / "topics.jsonl", tmp_path / "out.jsonl"
    path.write_text("\n".join(json.dumps(t | {"documents": documents}) for t in topics))
    assert cams("batch", path, "--task", "ask", "--out", out).exit_code == 1
    answered, failed = map(json.loads, out.read_text("utf-8").splitlines()[-2:])
    assert answered["sentences"][0]["text"].startswith("Orlen Grain")
    assert "no question" in failed["error"]
