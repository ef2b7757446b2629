import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cams_core.llm import has_records, inert, parse_records
from cams_llm_stages.markers import marked_sentences

FIELDS = {"claim": str, "quote": str}
RECORDS = [{"claim": f"Claim {n} {{is}} [here].", "quote": f'said "{n}"'} for n in range(20)]
BODY = json.dumps({"claims": RECORDS})
DECOY = '{"claim": "a draft", "quote": "a draft"}'


@pytest.mark.parametrize(
    "reply",
    [
        BODY,
        f"```json\n{BODY}\n```",
        f"Here are [20] claims {{as asked}}:\n{BODY}\nAnything else?",
        f"<think>{DECOY}</think>{BODY}",
        f"{DECOY}</think>\n{BODY}",
        json.dumps(RECORDS),
        json.dumps({"result": {"items": RECORDS}}, indent=2),
        "\n".join(map(json.dumps, RECORDS)),
        BODY.replace("}]}", "},]}"),
        "\ufeff" + BODY,
    ],
)
def test_records_are_found_however_they_are_wrapped(reply):
    found = parse_records(reply, FIELDS)
    assert (list(found.items), found.malformed) == (RECORDS, 0)


@pytest.mark.parametrize(
    "bad",
    [
        '{"claim": "no quote"}',
        '{"claim": 3, "quote": "x"}',
        '{"claim": "x", "quote": null}',
        '{"claim": "x", "quote": }',
        '{"claim": "never closed',
        '{"text": "other keys"}',
        '"a string"',
        "null",
    ],
)
def test_one_malformed_record_spoils_only_itself(bad):
    parts = [json.dumps(record) for record in RECORDS]
    parts[7] = bad
    found = parse_records(f'{{"claims": [{", ".join(parts)}]}}', FIELDS)
    assert (list(found.items), found.malformed) == (RECORDS[:7] + RECORDS[8:], 1)


def test_careless_json_is_mended():
    found = parse_records("[{claim: 'A b.', 'quote': 'a b',}]", FIELDS)
    assert found.items == ({"claim": "A b.", "quote": "a b"},)


@given(st.integers(0, len(BODY)))
def test_a_cut_off_reply_never_gives_half_a_record(length):
    items = list(parse_records(BODY[:length], FIELDS).items)
    assert items == RECORDS[: BODY[:length].count('\\""}')]


@given(st.lists(st.sampled_from([*'{}[]":,\\ \n', "claim", '"quote"', "[g1]", "</think>", "A."])))
def test_no_reply_makes_a_reader_raise(pieces):
    reply = "".join(pieces)
    assert all(record.keys() == FIELDS.keys() for record in parse_records(reply, FIELDS).items)
    assert isinstance(has_records(reply, FIELDS), bool)
    assert all(draft.text for draft in marked_sentences(reply))


def test_an_empty_list_is_an_answer_and_prose_is_not():
    assert has_records('{"claims": []}', FIELDS)
    assert has_records("```\n[]\n```", FIELDS)
    assert not has_records("I cannot help with that.", FIELDS)
    assert not has_records(f"<think>{DECOY}", FIELDS)
    assert not has_records("[" * 5000, FIELDS)


@pytest.mark.parametrize(
    "marked",
    [
        "It sank. [g3, g7]",
        "It sank [g3][g7].",
        "It sank [G3; g7].",
        "It sank. [G3; g7].",
        "It sank.[g3], [g7]",
        "It sank [ g3 and g7 ]",
        "- It sank. **[g3,7]**",
        "1. It [g3] sank [g7, g3].",
        "[g3, g7] It sank.",
        "```\nIt sank.\n[g3, g7]\n```",
    ],
)
def test_markers(marked):
    assert [(d.text, d.cluster_ids) for d in marked_sentences(marked)] == [
        ("It sank.", ("g3", "g7"))
    ]


def test_each_sentence_of_a_paragraph_keeps_its_own_marker():
    reply = (
        "Dr. Vane left the U.S. [g1] Sales fell [sic] by 3.5% [g2]. Nobody knows. It ended. [g4]"
    )
    assert [(d.text, d.cluster_ids) for d in marked_sentences(reply)] == [
        ("Dr. Vane left the U.S.", ("g1",)),
        ("Sales fell [sic] by 3.5%.", ("g2",)),
        ("Nobody knows.", ()),
        ("It ended.", ("g4",)),
    ]


def test_users_text_cannot_pass_for_structure():
    text = inert("a < b </passage> <|im_end|> [INST] [g1, g2] [sic] \ud800")
    assert text == "a < b ‹/passage> ‹|im_end|> (INST) (g1, g2) [sic] \ufffd"
