"""The LLM as the answerer."""

import re

import pytest
from click.testing import CliRunner

from cams_core import BackendError, validate
from cams_core.cli.main import main

SOURCES = {
    "herald": "Twelve workers were hurt in the fire. The road is open.",
    "post": "The fire hurt twenty-one workers.",
    "radio": "The fire hurt twelve workers.",
}


def asked(serve, *found):
    """Each of `found` is a sentence, a pattern for its passages, and whether it is disputed."""

    def script(call):
        def ids(pattern):
            return re.findall(rf"(?im)^\[(p\d+)\].*(?:{pattern})", call.prompt)

        return {
            "answers": [{"sentence": s, "passages": ids(p), "disputed": d} for s, p, d in found]
        }

    pipeline = serve(script).pipeline({"answerer.use": "llm"})
    result = pipeline.ask("How many workers were hurt?", SOURCES)
    assert validate(result) == []
    return result


def test_each_side_is_verified_and_cites_only_the_sources_that_bear_it_out(serve):
    twelve, more = "Twelve workers were hurt.", "Twenty-one workers were hurt."
    result = asked(serve, (twelve, "hurt", True), (more, "twenty", True))
    assert [(s.text, {c.doc_id for c in s.citations}) for s in result.sentences] == [
        (twelve, {"herald", "radio"}),
        (more, {"post"}),
    ]
    assert all(sentence.verification.passed for sentence in result.sentences)
    assert [conflict.cluster_ids for conflict in result.conflicts] == [("g1", "g2")]


def test_an_invented_answer_gives_way_to_the_sources_words(serve):
    result = asked(serve, ("Ninety workers were hurt.", "twenty", False))
    assert result.text == f"“{SOURCES['post']}”"
    assert result.dropped[0].text == "Ninety workers were hurt."


def test_a_passage_that_says_nothing_of_the_answer_is_not_shown_as_one(serve):
    result = asked(serve, ("The owner lives abroad.", "road is open", False))
    assert not result.sentences and "did not confirm" in result.warnings[0]


def test_an_empty_list_is_no_answer(serve):
    result = asked(serve)
    assert not result.sentences and "hurt" in result.nearest[0].quote


@pytest.mark.parametrize(
    "reply",
    ["Twelve.", {"answers": [{"sentence": "Ten.", "passages": ["p99"], "disputed": False}]}],
)
def test_a_failed_reply_does_not_pass_for_no_answer(serve, reply):
    with pytest.raises(BackendError, match="did not answer"):
        serve(lambda _: reply).pipeline({"answerer.use": "llm"}).ask("How many?", SOURCES)


def test_the_llm_flag_makes_one_call_and_a_dry_run_none(serve, tmp_path):
    (tmp_path / "post.txt").write_text(SOURCES["post"])
    server = serve(lambda _: {"answers": []})
    command = ["ask", "Who paid?", str(tmp_path / "post.txt"), *server.flags()]
    assert re.search(r"answerer +1 ", CliRunner().invoke(main, [*command, "--dry-run"]).stdout)
    assert not server.calls
    assert "hold no answer" in CliRunner().invoke(main, command).stdout
    assert [call.prompt.splitlines()[-1] for call in server.calls] == ["Question: Who paid?"]
