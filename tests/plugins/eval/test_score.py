"""`cams score`, on results that are small enough to score by hand."""

import json

import pytest

from cams_core import Result, Sentence, Statement, result_to_dict
from support.studies import FERRY, cams, pipeline, span, topic, write_lines

RUN = pipeline().start(topic())
SANK = [{"doc_id": "a", "pieces": [[0, 24]]}, {"doc_id": "b", "pieces": [[0, 23]]}]
PORT = [{"doc_id": "a", "pieces": [[51, 66]]}]
SUMMARY = {"sentences": (Sentence("The ferry sank.", ("g1",), (span(RUN, "a:The ferry sank"),)),)}


def scored(tmp_path, measure, gold, *lines, **parts):
    result = result_to_dict(Result("ferry", RUN.topic.documents, **parts))
    topics = [FERRY | gold | {"id": line["id"]} for line in (result, *lines)]
    files = write_lines(tmp_path / "t", *topics), write_lines(tmp_path / "r", result, *lines)
    return cams("score", measure, *files)


@pytest.mark.parametrize(
    ("measure", "gold", "wanted"),
    [
        ("keypoints", {"keypoints": [SANK, PORT]}, {"made": 50}),
        ("sources", {"statements": ["A.", "B."], "evidence": [SANK, PORT]}, {"cited": 0}),
        (
            "briefs",
            {"must": [["ferry", "SANK"], ["ferry", "port"]], "never": [["sank"]]},
            {"made": 50, "rules_broken": 100},
        ),
        ("answers", {"answers": ["ferry"]}, {"answered": 100}),
        ("answers", {"answers": []}, {"declined": 0}),
        ("conflicts", {"conflicts": []}, {"wrong": 0}),
    ],
)
def test_a_summary_is_scored_by_its_labels(tmp_path, measure, gold, wanted):
    assert json.loads(scored(tmp_path, measure, gold, **SUMMARY).stdout) == wanted


def test_a_failed_topic_counts_against_the_verdicts(tmp_path):
    labels = ["supported", "unsupported", "partial"]
    answers = tuple(Statement("A.", v, ()) for v in ("supported", "contradicted", "unchecked"))
    failed = {"id": "lost", "error": "No."}
    done = scored(
        tmp_path, "checks", {"labels": labels}, failed, task="attribute", statements=answers
    )
    assert json.loads(done.stdout) == {"true_accepted": 50, "faulty_caught": 50, "unchecked": 16.67}
    assert "'lost' has no result" in done.stderr


@pytest.mark.parametrize(
    ("measure", "gold", "cause"),
    [
        ("chekcs", {}, "Did you mean 'checks'?"),
        ("checks", {}, "no labels"),
        ("summary", {"documents": ["Other text."]}, "made from other documents"),
    ],
)
def test_files_that_do_not_fit_are_refused(tmp_path, measure, gold, cause):
    done = scored(tmp_path, measure, gold, **SUMMARY)
    assert (done.exit_code, cause in done.stderr) == (2, True)
