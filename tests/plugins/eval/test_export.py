import pytest

from cams_core import Claim, Cluster, Document, Result, result_to_dict
from cams_core.provenance.locator import Locator
from support.studies import FERRY, cams, pipeline, read_lines, span, topic, write_lines


@pytest.fixture
def records(tmp_path):
    run = pipeline().start(topic())
    claims = (Claim("c1", "A boat went down.", span(run, "b:ferry sank near Orlen")),)
    result = Result("ferry", run.topic.documents, claims, (Cluster("g1", "x", ("c1",)),))
    results = write_lines(tmp_path / "r.jsonl", result_to_dict(result))
    assert cams("export", results, "-o", tmp_path / "records.jsonl").exit_code == 0
    return tmp_path / "records.jsonl"


def test_records_hold_offsets_and_no_source_text(records):
    (record,) = read_lines(records)
    wanted = {"quote": "", "doc_id": "b", "char_start": 2, "tok_end": 5, "cluster_id": "g1"}
    assert wanted.items() <= record.items()
    assert "Orlen" not in records.read_text()


@pytest.mark.parametrize("gap", [{"error": "No."}, {"incomplete": ["Unread."]}])
def test_an_export_that_lacks_a_topic_is_no_success(records, tmp_path, gap):
    (whole,) = read_lines(tmp_path / "r.jsonl")
    results = write_lines(tmp_path / "r.jsonl", whole, whole | {"id": "x", **gap})
    done = cams("export", results, "-o", tmp_path / "part.jsonl")
    assert (done.exit_code, "'x', 1 in all" in done.stderr) == (1, True)
    assert read_lines(tmp_path / "part.jsonl") == read_lines(records)


def test_quotes_are_refilled_from_the_corpus_in_its_published_format(records, tmp_path):
    corpus, out = tmp_path / "test.src", tmp_path / "full.jsonl"
    corpus.write_text(" ||||| ".join(document["text"] for document in FERRY["documents"]))
    assert (
        cams("export", records, "--refill", corpus, "--dataset", "multinews", "-o", out).exit_code
        == 0
    )
    assert read_lines(out) == [read_lines(records)[0] | {"quote": "ferry sank near Orlen"}]


def test_a_corpus_that_differs_by_one_space_is_detected(records, tmp_path):
    documents = [d | {"text": " " + d["text"]} for d in FERRY["documents"]]
    corpus = write_lines(tmp_path / "topics.jsonl", FERRY | {"documents": documents})
    done = cams("export", records, "--refill", corpus, "-o", tmp_path / "full.jsonl")
    assert done.exit_code == 2
    assert "'b' of topic 'ferry' has other text" in done.stderr
    assert not (tmp_path / "full.jsonl").exists()


def test_the_input_is_never_overwritten(records):
    before = records.read_bytes()
    assert cams("export", records, "-o", records).exit_code == 2
    assert records.read_bytes() == before


def test_a_claim_in_the_words_of_its_source_is_published_without_them(tmp_path):
    text = "He said that the ferry sank near Orlen,  and that nobody on board was hurt."
    write_lines(tmp_path / "t.jsonl", {"id": "t", "documents": [text]})
    document = Document("a", text)
    said = "Ito said that the ferry sank near Orlen, and that nobody on board was hurt."
    claims = (Claim("c1", said, Locator(document).span(0, len(text))),)
    results = write_lines(tmp_path / "r.jsonl", result_to_dict(Result("t", (document,), claims)))
    cams("export", results, "-o", records := tmp_path / "records.jsonl")
    assert read_lines(records)[0]["claim"] == "Ito……"
    cams("export", records, "--refill", tmp_path / "t.jsonl", "-o", full := tmp_path / "full.jsonl")
    assert read_lines(full)[0]["claim"] == said
