import json

import pytest

from cams_core import Document, InputError, read_topics
from support.pipelines import pipeline


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        ("28/03/2025", "2025-03-28"),
        ("April 14, 2025", "2025-04-14"),
        ("2025-4-7", "2025-04-07"),
        ("2025-04-14T09:30:00Z", "2025-04-14T09:30:00Z"),
        ("2025-04", "2025-04"),
        ("01/02/2025", None),
        ("last week", None),
    ],
)
def test_a_date_is_kept_only_in_a_form_that_sorts(tmp_path, given, kept):
    topic = {"id": "t", "documents": [{"id": "a", "date": given, "text": "The mill burned down."}]}
    (tmp_path / "t.jsonl").write_text(json.dumps(topic))
    assert next(read_topics(tmp_path / "t.jsonl")).documents[0].date == kept
    result = pipeline().summarize([Document(**topic["documents"][0])])
    assert result.documents[0].date == kept


def with_blocks(blocks):
    return pipeline().summarize([{"text": "Mills\nThe mill burned down.", "blocks": blocks}])


@pytest.mark.parametrize("blocks", [3, "kind", ["Mills"], [{"type": "p", "bbox": [0, 9]}], None])
def test_blocks_of_another_format_are_ignored_like_any_unknown_key(blocks):
    assert with_blocks(blocks).text == with_blocks([]).text


@pytest.mark.parametrize(
    "change", [{"end": 99}, {"start": 2}, {"lead": 40}, {"parent": 1}, {"kind": "para"}]
)
def test_blocks_that_do_not_fit_their_text_are_refused(change):
    title = {"kind": "title", "start": 0, "end": 5}
    body = {"kind": "paragraph", "start": 6, "end": 27, "parent": 0}
    assert with_blocks([title, body]).documents[0].blocks[1].parent == 0
    with pytest.raises(InputError, match=r"Document 1: .*block"):
        with_blocks([title, body | change])
