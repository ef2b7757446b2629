import re

import pytest

from cams_core import premise
from support.claims import claims, clauses, extracted


@pytest.mark.parametrize("link", [", and", ";"])
def test_independent_clauses_are_claims_with_their_own_quotes(link):
    left, right = "The north road was closed at noon", "the trucks were sent through Tarn."
    found, _ = extracted([f"{left}{link} {right}"], "extract.split_above=0")
    assert [claim.span.quote for claim in found] == [left, right]
    assert [claim.text for claim in found] == [f"{left}.", f"T{right[1:]}"]


@pytest.mark.parametrize(
    "sentence",
    [
        "If the rash spreads, the dose is halved and the nurse calls a doctor.",
        "The dose is halved and the nurse calls a doctor, unless the rash fades.",
        "Police said the light was red and the truck hit a bus.",
        "Lee denied that the light was red and that the truck hit a bus.",
        "Although the early deaths were fewer, the late deaths were the same in both arms.",
        "The early deaths were fewer, but the late deaths were the same in both arms.",
        "From then on, the driver becomes the owner and the car is covered by the policy.",
        "The tenant pays the deposit, and the landlord shall hand over the keys.",
        "The burglar broke the window, and he was seen by a neighbour.",
        "On March 8, 2021, a forum member reported a flaw in quillmap, a library that draws maps.",
        '"We were never told. Nobody called us," said Ivo Brandt.',
    ],
)
def test_what_limits_a_clause_stays_with_it_and_in_its_quote(sentence):
    found, _ = extracted([sentence], "extract.split_above=0")
    assert [(claim.text, claim.span.quote) for claim in found] == [(sentence, sentence)]


@pytest.mark.parametrize(
    "sentences",
    [
        ["Judge Tom Hale sentenced a burglar.", "He will serve ten years in prison."],
        ["Ann Lee resigned.", "She had led the firm for ten years."],
        ["Mr Alders was convicted of fraud.", "His daughter Rosa Alders runs the bakery."],
        ["The court read the contract.", "It was void from the start."],
        ["The ``quillmap`` project began in May.", "Four people maintain the code."],
    ],
)
def test_no_name_is_guessed(sentences):
    assert clauses(" ".join(sentences)) == sentences


def test_it_is_named_where_there_is_only_one_thing():
    text = "The quillmap [4] library draws maps. It has four maintainers."
    assert claims(text)[1] == "The quillmap library has four maintainers."
    assert claims(text, "extract.resolve_references=false")[1] == "It has four maintainers."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "The holder must not:\n\n(a) store fuel; or\n\n(b) light fires.",
            ["The holder must not: store fuel; or light fires."],
        ),
        (
            "These are excluded:\n\n- Floods damage the cellar.\n- Frost cracks a pipe.",
            [
                "These are excluded: Floods damage the cellar.",
                "These are excluded: Frost cracks a pipe.",
            ],
        ),
        (
            "# Policy\n\n## Not covered\n\n- flood damage\n- worn tyres\n- lost keys",
            ["Not covered: flood damage.", "Not covered: worn tyres.", "Not covered: lost keys."],
        ),
        (
            "## Injuries in May\n\n| Depot | Hurt |\n|---|---|\n| Tarn | 14 |",
            ["Injuries in May: Depot: Tarn; Hurt: 14."],
        ),
        (
            "Ann Lee: Did you lock the gate?\nOmar Diallo: No.\nAnn Lee: I will tell the tenants."
            "\nOmar Diallo: Thanks.",
            [
                "To the question “Did you lock the gate?” Omar Diallo said: “No.”",
                "Ann Lee said: “I will tell the tenants.”",
            ],
        ),
        (
            "The levy is valid.\n\nJustice Hale, dissenting.\n\nThe levy is void.",
            ["The levy is valid.", "Justice Hale, dissenting: The levy is void."],
        ),
    ],
)
def test_items_rows_and_turns_come_with_what_they_need(text, expected):
    assert claims(text) == expected


def test_each_item_of_a_long_list_has_the_lead_in():
    items = "".join(f"- keep {n} drums of fuel on the quay by night;\n" for n in range(2, 22))
    found = claims(f"The holder must not:\n\n{items}")
    assert len(found) > 1 and all(text.startswith("The holder must not: keep") for text in found)


LONG = " ".join(f"Pump {n} on the north quay was never inspected." for n in range(2, 20))


@pytest.mark.parametrize(
    "text", [f'Ann Lee said: "{LONG}"', f"“{LONG[:-1]},” said Ann Lee.", f"Ann Lee wrote, “{LONG}"]
)
def test_each_piece_of_a_long_quotation_has_its_speaker(text):
    found, run = extracted([text])
    assert len(found) > 2 and all("Ann Lee" in claim.text for claim in found)
    assert all(len(re.findall('["“”]', claim.text)) == 2 for claim in found)
    assert all("Ann Lee" in premise([passage]) for passage in run.passages.all)


def test_a_stray_mark_gives_nobody_a_speech():
    text = f'Ann Lee said, "no. {LONG} The sign read "closed" all week.'
    assert sum("Ann Lee" in claim for claim in claims(text)) == 1


@pytest.mark.parametrize(
    "sentence",
    [
        "The nurse helped her to walk and dress herself, but the recovery was slow.",
        "The team compared the old cells and the new cells derived from one donor.",
    ],
)
def test_joined_words_are_not_taken_for_clauses(sentence):
    assert clauses(sentence) == [sentence]
