"""Whole summaries. Each pattern of `must` matches a sentence, and none of `never` does."""

import json
import re
from functools import cache
from pathlib import Path

import pytest

from cams_core import Document, Pipeline, read_documents
from support import ROOT

CASES = list(
    map(json.loads, Path(__file__).with_name("faults.jsonl").read_text("utf-8").splitlines())
)
EXAMPLES = ROOT / "examples"


@cache
def pipeline():
    return Pipeline.from_config(
        overrides=["cluster.use=none", "conflicts.use=none", "verify.use=none"]
    )


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_a_summary_keeps_the_meaning_of_its_sources(case):
    documents = [Document(**document) for document in case["documents"]]
    result = pipeline().summarize(documents, words=case.get("words"), focus=case.get("focus"))
    found = [
        pattern
        for pattern in case["must"] + case["never"]
        if any(re.search(pattern, sentence.text) for sentence in result.sentences)
    ]
    assert found == case["must"], result.text


def test_each_study_gets_its_say_and_no_model_is_fitted_on_others_text():
    result = pipeline().summarize(read_documents([EXAMPLES / "velmarin-trials"]), words=100)
    for study, finding in [("hip", "blood loss"), ("liver", "mortality"), ("heart", "seizures")]:
        assert any(re.search(f"{study} .*{finding}", s.text) for s in result.sentences), result.text
    assert "shipped" not in result.models.values()


def test_an_order_is_summarized_by_what_it_orders():
    text = pipeline().summarize(read_documents([EXAMPLES / "tenancy-order"]), words=110).text
    assert "must not: change the locks" in text and "2,340" in text
    assert "Brandt v." not in text and "Quay Street" not in text


def test_the_research_model_is_used_only_when_it_is_named():
    named = {"cluster.use": "none", "conflicts.use": "none", "verify.use": "none"}
    result = Pipeline.from_config(preset="research", overrides=named).summarize(
        [Document(**document) for document in CASES[1]["documents"]]
    )
    assert result.models["selector-lightgbm"] == "shipped"


def test_accounts_of_one_event_open_with_it_and_say_each_thing_once():
    post = (
        "Moses Tarn, the Calder harbour pilot, died on Sunday. "
        "Tarn guided tankers into Calder harbour through the worst winter storms. "
        "The harbour board said that Tarn was the finest pilot in its history."
    )
    radio = (
        "Calder is in mourning for its harbour pilot Moses Tarn. "
        "Through winter storms it was Tarn who brought the tankers safely in. "
        "The harbour board said Tarn was the finest pilot in its history. Flags are at half mast."
    )
    text = pipeline().summarize([Document("post", post), Document("radio", radio)], words=60).text
    assert text.startswith(("Moses Tarn, the", "Calder is in mourning")), text
    assert text.count("tankers") == text.count("finest") == 1, text


def test_a_reply_stays_beside_what_it_answers():
    minutes = (
        "- Osk demoed the new icons, and everyone liked the blue ones.\n"
        "- Tamsin suggested we drop tablet support to save time. Nobody else agreed, so tablet "
        "support stays.\n- Sync still loses edits when two people work offline. We decided to "
        "move the launch from 3 to 24 October because of the sync bug.\n"
        "- Mirela will fix the sync bug by 10 October. Osk offered to review.\n"
        "- If the fix slips, we launch without offline mode.\n"
        "- The coffee machine is being serviced on Thursday."
    )
    sentences = [s.text for s in pipeline().summarize([minutes], words=70).sentences]
    (moved,) = (n for n, text in enumerate(sentences) if text.startswith("Tamsin suggested"))
    assert sentences[moved + 1].startswith("Nobody else agreed"), sentences


def test_a_summary_does_not_open_with_a_fragment():
    ruling = (
        "The land was taken to widen a road. The owner had not objected to the scheme in time. "
        "He may sue for its value. For these reasons the appeal is dismissed. No costs."
    )
    text = pipeline().summarize([ruling], words=20).text
    assert "dismissed" in text and not text.startswith("No costs"), text


def test_a_source_that_agrees_in_other_words_is_cited(default_judge):
    sources = {
        "a": "A new maintainer slipped in code built to collect account data from certain users "
        "whenever it ran inside the Tillo wallet.",
        "b": "The extra code was aimed squarely at people who used the Tillo wallet.",
    }
    (sentence,) = Pipeline.from_config().summarize(sources, words=16).sentences
    assert {span.doc_id for span in sentence.citations} == {"a", "b"}
