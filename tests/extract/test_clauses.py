import pytest

from extract.support import claims, clauses, extracted

CUTS = {
    "The road was closed in both directions, and trucks were diverted through the village.": [
        "The road was closed in both directions.",
        "Trucks were diverted through the village.",
    ],
    "A man robbed the bank on Friday and fled in a stolen taxi.": [
        "A man robbed the bank on Friday.",
        "The man fled in a stolen taxi.",
    ],
    "Ann Lee, who ran the ward for years, resigned from the hospital on Monday.": [
        "Ann Lee ran the ward for years.",
        "Ann Lee resigned from the hospital on Monday.",
    ],
    "Officers later arrested Tom Hale, who had fled to the coast.": [
        "Officers later arrested Tom Hale.",
        "Tom Hale had fled to the coast.",
    ],
    "The firm refused the claim, saying that the policy had lapsed.": [
        "The firm refused the claim.",
        "The firm said that the policy had lapsed.",
    ],
    "The chain bought its main rival, a deal that creates the largest group in Europe.": [
        "The chain bought its main rival.",
        "The deal creates the largest group in Europe.",
    ],
    "Although the road was dry that morning, the coach skidded on the bend.": [
        "The road was dry that morning.",
        "The coach skidded on the bend.",
    ],
    "The driver ignored a red light, and the truck hit a bus, police said.": [
        "The driver ignored a red light, police said.",
        "The truck hit a bus, police said.",
    ],
    "Prosecutors allege that the clerk forged the deed and that the bank hid the loss.": [
        "Prosecutors allege that the clerk forged the deed.",
        "Prosecutors allege that the bank hid the loss.",
    ],
    "The drug did not lower blood pressure, but it may reduce the risk of stroke.": [
        "The drug did not lower blood pressure, but it may reduce the risk of stroke."
    ],
    "The tenant shall keep the roof in repair and shall insure the building each year.": [
        "The tenant shall keep the roof in repair.",
        "The tenant shall insure the building each year.",
    ],
    "Under the proposal, the agency would license every lab and would publish the results.": [
        "Under the proposal, the agency would license every lab.",
        "Under the proposal, the agency would publish the results.",
    ],
}

WHOLE = [
    "Police allege that he took it.",
    "Police allege that the clerk took the money and the manager hid the books.",
    "Lee said the deal was a bad one and resigned from the board.",
    "The firm denied that the pump had failed and that the alarm was off.",
    "It is possible that the valve leaked, and the tank was already empty.",
    "If the rash spreads, the dose must be halved and the patient must be seen daily.",
    "The licence lapses at once, and the fee is not returned, unless the holder appeals.",
    "No patient received the full dose and developed a serious rash.",
    "The nurse did not check the chart and give the second dose.",
    "The suspect was arrested at his home and charged with two counts of fraud.",
    "Under the proposal, the tax would double, and the rebate would end in May.",
    "The plant will close for good when the last order has left the yard and the staff are paid.",
    "The board dismissed the head of the laboratory, which caused a strike among the staff.",
    "The survey covers travellers aged 18 years and over who bring tobacco into the country.",
    "The dose was allegedly doubled by the nurse, and the chart was altered that night.",
    "After a boy died of a mix of beer, rum and gin at a party, the dean shut all of the bars.",
    "The board is looking into claims that Tom Hale, who left in May, abused trainees for years.",
    "Did the pump fail first, and was the alarm ever switched on?",
]


@pytest.mark.parametrize("sentence", CUTS)
def test_a_sentence_is_cut_into_clauses_that_stand_alone(sentence):
    assert clauses(sentence) == CUTS[sentence]


@pytest.mark.parametrize("sentence", WHOLE)
def test_no_cut_escapes_a_negation_condition_or_attribution(sentence):
    assert clauses(sentence) == [sentence]


def test_each_quote_is_the_clause_alone():
    text = (
        "The jury deliberated for roughly six hours on Thursday afternoon "
        "and then found against both defendants."
    )
    found, _ = extracted([text])
    assert [claim.span.quote for claim in found] == [
        "The jury deliberated for roughly six hours on Thursday afternoon",
        "then found against both defendants",
    ]


@pytest.mark.parametrize(
    ("text", "quote"),
    [
        (
            "The appeal went to Ann Lee, who had heard the trial.",
            "Ann Lee, who had heard the trial",
        ),
        (
            "Ann Lee, who ran the ward alone, left the town on Monday.",
            "Ann Lee, who ran the ward alone",
        ),
        (
            '"We rang them twice," said Ann Lee, who runs the night ward.',
            "Ann Lee, who runs the night ward",
        ),
        (
            "The new east wing staff canteen, which was built last year, will open to all in May.",
            "was built last year",
        ),
    ],
)
def test_the_quote_of_a_relative_clause_opens_with_a_short_antecedent(text, quote):
    found, _ = extracted([text], "extract.split_above=0")
    assert quote in [claim.span.quote for claim in found]


def test_a_quotation_that_loses_its_connective_opens_with_a_capital():
    text = '"The pump failed," said Dr. Ann Lee. "We rang. But nobody came to mend it."'
    assert claims(text)[-1] == 'Dr. Ann Lee said: "Nobody came to mend it."'


def test_a_short_sentence_is_left_whole_by_default():
    sentence = "A man robbed the bank on Friday and fled in a stolen taxi."
    assert claims(sentence) == [sentence]


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("Dr. Ann Lee ran the ward. She resigned in May.", "Ann Lee resigned in May."),
        ("Dr. Ann Lee ran the ward. Her contract ends soon.", "Ann Lee's contract ends soon."),
        ("Judge Tom Hale heard the case. Hale retired in May.", "Tom Hale retired in May."),
        ("The driver was awake. He had a cut.", "The driver had a cut."),
        ("The jury met at noon. It awarded the damages.", "The jury awarded the damages."),
        ("Dr. Ann Lee spoke first. However, the board disagreed.", "The board disagreed."),
        ("Mr. Tom Hale met Ms. Ann Lee. She resigned.", "Ann Lee resigned."),
        ("Dr. Ann Lee fell ill. Her hearing was poor.", "Ann Lee's hearing was poor."),
        ("Mayor Han Min-seo spoke first. Ms Han left early.", "Han Min-seo left early."),
        ("Dr. Ann Lee fell ill. She's doing well.", "Ann Lee is doing well."),
        ("Dr. Ann Lee fell ill. She's been away.", "Ann Lee has been away."),
        # More than one reading, so nothing is put in.
        ("Officer Tom Hale stopped a driver. He was arrested.", "He was arrested."),
        ("Dr. Ann Lee wrote to Dr. Eva Moss. She resigned.", "She resigned."),
        ("Dr. Ann Lee ran the ward. Dr. Rao came later. She left.", "Dr. Rao left."),
        ("The truck hit a wall. It collapsed at once.", "It collapsed at once."),
        ("Dr. Ann Lee and Dr. Bob Lee ran it. Lee resigned.", "Lee resigned."),
        ("Mayor Han Min-seo met Han Ji Ho. Mr Han left early.", "Mr Han left early."),
        ("Nurses treated the patients. They left at noon.", "They left at noon."),
    ],
)
def test_references_are_resolved_only_when_one_reading_is_likely(text, last):
    assert claims(text)[-1] == last


@pytest.mark.parametrize(
    "sentence",
    [
        "With ten wins to his name, including two Opens, Omar Reyes led the tour for years.",
        "Despite all the plans in his desk, Reyes left the firm.",
    ],
)
def test_a_pronoun_that_points_ahead_is_not_given_to_an_earlier_person(sentence):
    assert claims(f"Tom Hale, 56, resigned in May. {sentence}")[-1] == sentence


def test_references_can_be_left_alone():
    text = "Dr. Ann Lee ran the ward. She resigned in May."
    assert claims(text, "extract.resolve_references=false")[-1] == "She resigned in May."


def test_the_same_words_about_two_people_get_their_own_spans():
    text = "Mr. Tom Hale was fined. He resigned.\n\nMr. Bob Moss was warned. He resigned."
    found = {claim.text: claim.span.char_start for claim in extracted([text])[0]}
    assert found["Tom Hale resigned."] == text.index("He resigned")
    assert found["Bob Moss resigned."] == text.rindex("He resigned")


def test_every_sentence_of_a_quotation_keeps_its_speaker():
    text = '"The pump failed. We rang twice," said Dr. Ann Lee. "Nobody came. We gave up."'
    assert claims(text) == [
        'Dr. Ann Lee said: "The pump failed."',
        '"We rang twice," said Dr. Ann Lee.',
        'Dr. Ann Lee said: "Nobody came."',
        'Dr. Ann Lee said: "We gave up."',
    ]


def test_a_quotation_is_not_given_to_someone_who_was_only_mentioned():
    text = '"We are sorry," said Dr. Ann Lee.\n\nA porter saw it all.\n\n"Nobody came."'
    assert claims(text)[-1] == '"Nobody came."'


def test_list_items_keep_the_line_that_governs_them():
    text = "The operator must not:\n(a) store fuel on the quay; or\n(b) load after dark.\n"
    assert claims(text) == [
        "The operator must not: store fuel on the quay.",
        "The operator must not: load after dark.",
    ]


def test_a_governing_line_without_a_colon_is_kept_too():
    text = "Do not take this medicine if you\n- are pregnant\n- have liver disease\n"
    assert claims(text) == [
        "Do not take this medicine if you: are pregnant.",
        "Do not take this medicine if you: have liver disease.",
    ]


def test_a_list_without_bullets_keeps_its_governing_line():
    text = "The policy does not cover:\nFlood damage to the cellar.\nTheft by an employee.\n"
    assert claims(text) == [
        "The policy does not cover: Flood damage to the cellar.",
        "The policy does not cover: Theft by an employee.",
    ]


def test_a_unit_may_end_a_sentence():
    text = "Sodium was 131 mmol/L. Fluids were restricted."
    assert claims(text) == ["Sodium was 131 mmol/L.", "Fluids were restricted."]


def test_clinical_notes_are_content():
    text = "Ward 4\n\nAllergies: penicillin\nBP 104/62\n\nHe was admitted on May 6. No effusion."
    assert claims(text) == [
        "Allergies: penicillin.",
        "BP 104/62.",
        "He was admitted on May 6.",
        "No effusion.",
    ]
