import pytest

from support.files import column, pdf, read_one
from support.office import word

WRITERS = {
    "a.html": lambda lines: "<p>" + "<br>".join(lines),
    "a.md": "\n\n".join,
    "a.docx": lambda lines: word("".join(f"<p><r><t>{line}</t></r></p>" for line in lines)),
    "a.pdf": lambda lines: pdf(column(lines, leading=30)),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_transcript_has_turns_in_any_format(tmp_path, name):
    lines = ["Ann Lee: Did it burst?", "Omar: Yes.", "Ann Lee: When?", "Omar: At noon."]
    document = read_one(tmp_path, name, WRITERS[name](lines))
    speakers = [(b.kind, document.text[b.start : b.start + b.lead]) for b in document.blocks]
    assert speakers == [("turn", "Ann Lee: "), ("turn", "Omar: ")] * 2


@pytest.mark.parametrize("name", WRITERS)
def test_the_labels_of_a_form_are_no_speakers(tmp_path, name):
    lines = ["Insured Person: Rosa Lindqvist", "Policy Number: HH-2231", "Excess: £250"]
    document = read_one(tmp_path, name, WRITERS[name](lines))
    assert [(block.kind, block.parent) for block in document.blocks] == [("paragraph", None)] * 3
