"""WebVTT and SubRip."""

from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cams_core import InputError, read_documents
from support.files import read, read_one


def srt(*cues):
    return "".join(
        f"{n + 1}\n00:{n // 60:02}:{n % 60:02},000 --> 00:{n // 60:02}:{n % 60:02},950\n{text}\n\n"
        for n, text in enumerate(cues)
    )


def vtt(*cues):
    return "WEBVTT\n\nNOTE made by hand\n\n" + srt(*cues).replace(",000", ".000").replace(
        ",950", ".950 align:start"
    )


def blocks(document):
    return [document.text[b.start : b.end] for b in document.blocks if b.kind != "furniture"]


def test_cues_are_joined_into_turns_with_time_and_speaker():
    (document,) = read_documents([Path(__file__).with_name("files") / "vtt-speakers.vtt"])
    assert blocks(document) == [
        "Ann Lee: I will order the new boiler before the end of May.",
        "Omar Diallo: The old one leaks every night.",
    ]
    assert [(b.kind, b.lead) for b in document.blocks] == [("turn", 9), ("turn", 13)]
    assert [document.locate(document.text.index(w)) for w in ("I will", "May", "leaks")] == [
        "00:00:01, Ann Lee",
        "00:00:04, Ann Lee",
        "00:00:06, Omar Diallo",
    ]


@pytest.mark.parametrize("saved", [srt, vtt])
@pytest.mark.parametrize(
    ("cues", "expected"),
    [
        (["ann lee: It costs", "ann lee: 40.", "Bo: No."], ["ann lee: It costs 40.", "Bo: No."]),
        (
            ["ANN: It leaks.", "It is old.", ">> It is new."],
            ["ANN: It leaks. It is old.", "It is new."],
        ),
        (["<v Ann>It leaks.", "It is new."], ["Ann: It leaks.", "It is new."]),
        (["<v.loud Ann>Yes.</v> <v Bo>No.</v>"], ["Ann: Yes.", "Bo: No."]),
        (["- Is it safe?\n- No.", "-20 is cold."], ["Is it safe?", "No. -20 is cold."]),
        (["Remember: it leaks.", "It is old."], ["Remember: it leaks. It is old."]),
        (["{\\an8}<i>R&amp;D</i> is <5 and >2.", "[music]"], ["R&D is <5 and >2."]),
        (["(Ann Lee)\nIs it?\n-\n \n(Bo)\nNo."], ["Ann Lee: Is it?", "Bo: No."]),
        (["ANN:\nIt leaks.", "BO:", "It is old."], ["ANN: It leaks.", "BO: It is old."]),
        (["It costs", "40", "pounds."], ["It costs 40 pounds."]),
        (
            [" \nit<00:00:00.500><c> leaks</c>", "it leaks\n ", "it leaks\nat night"],
            ["it leaks at night"],
        ),
    ],
)
def test_speakers_and_markup(tmp_path, saved, cues, expected):
    assert blocks(read_one(tmp_path, "a.txt", saved(*cues))) == expected


def test_automatic_captions_are_not_one_endless_sentence(tmp_path):
    document = read_one(tmp_path, "a.srt", srt(*(f"and then number {n} came" for n in range(90))))
    assert max(len(block.split()) for block in blocks(document)) == 45


def test_a_damaged_time_loses_no_words(tmp_path):
    (document,), warnings = read(tmp_path, "a.srt", srt("It leaks.") + "2\n0x --> 0y\nIt is old.\n")
    assert document.text == "It leaks. It is old."
    assert warnings == ["a.srt: a cue after 00:00:00,000 has no readable time."]
    with pytest.raises(InputError, match=r"a\.vtt has no cue with a time"):
        read(tmp_path, "a.vtt", "WEBVTT\n\nIt leaks.")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.tuples(st.sampled_from(["Ann Lee", "Bo"]), st.sampled_from(".,?")), min_size=1),
    st.sampled_from(["<v {}>{}", "{}: {}"]),
    st.sampled_from([srt, vtt]),
    st.sampled_from(["\n", "\r\n"]),
)
def test_each_word_keeps_its_time_and_speaker(tmp_path_factory, cues, form, saved, line_end):
    cues = [("Bo", "."), *cues]
    text = saved(*(form.format(name, f"word{n}{end}") for n, (name, end) in enumerate(cues)))
    document = read_one(tmp_path_factory.mktemp("cues"), "a.srt", text.replace("\n", line_end))
    for n, (name, end) in enumerate(cues):
        assert document.locate(document.text.index(f"word{n}{end}")) == f"00:00:{n:02}, {name}"
    assert document.text.count("word") == len(cues)
