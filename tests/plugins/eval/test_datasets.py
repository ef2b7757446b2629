"""Each corpus in its published layout, with text of our own."""

import gzip
import json

import pytest

from cams_core import InputError
from support.studies import build, write_lines

SOURCES = "Café shut. NEWLINE_CHAR It\u2028rained. ||||| It reopened. |||||\n\nOnly one. |||||\n"
TARGETS = "– A café shut.\n– Lost.\n– One.\n"


def load(name, path, **options):
    given = {key: value if isinstance(value, int) else str(value) for key, value in options.items()}
    return list(build("dataset", name, path=str(path), **given).topics())


@pytest.mark.parametrize(
    "saved",
    [
        str.encode,
        lambda text: (text + "\n").replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_multinews_pairs_lines_however_they_were_saved(tmp_path, caplog, saved):
    (source := tmp_path / "test.src.cleaned").write_bytes(saved(SOURCES))
    (target := tmp_path / "test.tgt").write_bytes(saved(TARGETS))
    first, last = load("multinews", source, summaries=target)
    assert [d.text for d in first.documents] == ["Café shut. \n It\u2028rained.", "It reopened."]
    assert first.extras["reference"] == "A café shut."
    assert "line 2 has no article" in caplog.text
    assert (last.id, last.extras["reference"]) == ("test-2", "One.")


def test_one_binary_line_costs_multinews_one_topic(tmp_path, caplog):
    (source := tmp_path / "test.src").write_bytes(b"A.\n" + bytes(range(10)) * 9 + b"\xff\nC.\n")
    assert [topic.id for topic in load("multinews", source)] == ["test-0", "test-2"]
    assert "line 2 is not text" in caplog.text


def test_multinews_files_that_do_not_pair_are_refused(tmp_path):
    (source := tmp_path / "test.src").write_text("A.\nB.\n")
    (target := tmp_path / "test.tgt").write_text("A.\n")
    with pytest.raises(InputError, match="number of lines"):
        load("multinews", source, summaries=target)


def test_wcep_keeps_the_first_articles(tmp_path):
    articles = [{"title": f"T{n}", "text": f"Text {n}.", "origin": "WCEP"} for n in range(12)]
    articles[0] |= {"time": "2018-12-31 09:30:00", "url": "https://www.news.example/a"}
    event = {"id": 7, "date": "2019-01-01", "summary": "Short.", "articles": articles}
    (path := tmp_path / "test.jsonl.gz").write_bytes(gzip.compress(json.dumps(event).encode()))
    (topic,) = load("wcep", path)
    assert (topic.id, len(topic.documents), topic.extras) == ("7", 10, {"reference": "Short."})
    about = [(d.date[:10], d.source) for d in topic.documents[:2]]
    assert about == [("2018-12-31", "news.example"), ("2019-01-01", None)]
    path.write_bytes(path.read_bytes()[:-9])
    with pytest.raises(InputError, match="damaged"):
        load("wcep", path)


def test_diversesumm_gives_one_answer_for_each_group(tmp_path):
    groups = [[{"aid": "x", "answer": "Ice."}, {"aid": "y", "answer": "Frost."}]]
    groups += [[{"aid": "z", "answer": "A tire."}]]
    story = {
        "eid": "e1",
        "articles": [
            {"aid": "x", "title": "T", "url": "u", "domain": "d.example", "content": "C."}
        ],
        "question_answers": [{"question": "Why?", "answer_groups": groups}],
    }
    (path := tmp_path / "diverse_summ.json").write_text(json.dumps([story], indent=2))
    (topic,) = load("diversesumm", path)
    assert [entry["answer"] for entry in topic.extras["answers"]] == ["Ice.", "A tire."]
    assert topic.documents[0].source == "d.example"


def test_a_file_of_another_corpus_is_named(tmp_path):
    with pytest.raises(InputError, match="line 1 is not in WCEP's format: it has no 'articles'"):
        load("wcep", write_lines(tmp_path / "x.jsonl", {"id": 1}))


@pytest.mark.parametrize("lead", ["", "  "])
def test_spark_groups_rows_and_finds_their_spans_in_the_users_copy(tmp_path, lead):
    (folder := tmp_path / "test1").mkdir()
    (folder / "1.txt").write_text(f"{lead}Intro. The ferry, old, sank.")
    (folder / "2.txt").write_text("It sank.")
    (folder / "2_parsed.txt").write_text("It sank.")
    (table := tmp_path / "alignments.csv").write_text(
        "topic , cluster_idx,query,documentFile,docSentCharIdx,docSentText,docSpanOffsets,"
        "docSpanText\n  \n"
        'test1,0,A ferry sank,1.txt,7,"The ferry, old, sank.","7, 16;23, 27",The ferry'
        "<SPAN_SEP>sank\n"
        'test1,0,A ferry sank,2.txt,0,It sank.,"0, 7",It sank\n'
    )
    (topic,) = load("spark", table, documents=tmp_path)
    first, second = topic.extras["evidence"][0]
    assert topic.statements == ("A ferry sank",)
    assert [topic.documents[0].text[a:b] for a, b in first["pieces"]] == ["The ferry", "sank"]
    assert second == {"doc_id": "2.txt", "pieces": [[0, 7]]}
    assert len(topic.documents) == 2
    (folder / "2_parsed.txt").write_text("Another article.")
    with pytest.raises(InputError, match="1 of 2 spans"):
        load("spark", table, documents=tmp_path)


@pytest.mark.parametrize("documents", [".", "own.json"])
def test_spark_takes_its_documents_from_multinews_or_its_own_file(tmp_path, documents):
    write_lines(
        tmp_path / "own.json", {"test1": {"docs": ["A.", "Up. The cafe's shut. It may open."]}}
    )
    story = "Other. ||||| Up. NEWLINE_CHAR NEWLINE_CHAR The café’s shut.  It may open. |||||"
    (tmp_path / "test.src").write_text(f"No.\n{story}\nNo.\n", encoding="utf-8")
    (tmp_path / "test.tgt").write_text("– A.\n– Shut.\n– C.\n", encoding="utf-8")
    (table := tmp_path / "alignments.csv").write_text(
        "topic,cluster_idx,query,documentFile,docSentCharIdx,docSentText,docSpanOffsets,docSpanText\n"
        """test1,0,Q,1.txt,"4,21",The cafe's shut.<SENT_SEP>It may open.,"8, 12;24, 32","""
        "cafe<SPAN_SEP>may open\n"
    )
    (topic,) = load("spark", table, documents=tmp_path / documents, summaries=tmp_path)
    pieces = topic.extras["evidence"][0][0]["pieces"]
    assert [topic.documents[1].text[a:b] for a, b in pieces] == ["cafe", "may open"]
    assert topic.extras["reference"] == "Shut."
