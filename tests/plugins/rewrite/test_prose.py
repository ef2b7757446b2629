from cams_core import Document, Draft, Pipeline
from support.rewriting import Case

STORY = (
    "A storm hit Harwick on Sunday. Judge Tom Hale sentenced a looter. He will serve two years. "
    "The schools are shut. Ferries run again. The mayor praised the crews."
)


def test_the_main_point_comes_first_and_the_rest_in_the_source_s_order():
    assert Case(STORY).summary("mayor", "Ferries", "storm") == [
        "The mayor praised the crews.",
        "A storm hit Harwick on Sunday.",
        "Ferries run again.",
    ]


def test_another_source_s_point_goes_beside_its_kin():
    case = Case(STORY, "Classes in the schools resume on Friday.")
    assert case.summary("storm", "mayor", "shut", "Classes")[1:3] == [
        "The schools are shut.",
        "Classes in the schools resume on Friday.",
    ]


def test_what_a_later_day_added_comes_last():
    case = Case(
        Document("a", STORY, date="2024-05-01"),
        Document("b", "Classes in the schools resume on Friday.", date="2024-05-03"),
    )
    assert case.summary("storm", "Classes", "shut", "mayor")[-1].startswith("Classes")


def test_a_pronoun_stands_or_falls_with_its_antecedent():
    _, pair = Case(STORY).drafts("storm", "He will", "Judge")
    assert pair.text == "Judge Tom Hale sentenced a looter. He will serve two years."
    assert pair.cluster_ids == ("g2", "g3")
    case = Case(STORY)
    assert case.summary("mayor", "He will") == ["The mayor praised the crews."]
    assert [dropped.text for dropped in case.run.dropped] == ["He will serve two years."]


def test_an_antecedent_is_worded_by_the_pronoun_s_own_source():
    case = Case(STORY, "A looter was sentenced by Judge Hale.")
    case.merge("A looter was", "Judge Tom")
    assert case.summary("He will", "A looter was") == [
        "Judge Tom Hale sentenced a looter. He will serve two years."
    ]


def test_items_share_their_lead_in():
    case = Case("The following are banned:\n\n- Open fires.\n- Loose dogs on deck.\n- Loud music.")
    assert case.summary() == [
        "The following are banned: Open fires; Loose dogs on deck; Loud music."
    ]


def test_a_we_and_a_separate_work_are_named():
    assert Case("We employ 400 people.", "The quay is shut.").summary("We") == [
        'According to a.txt, "We employ 400 people."'
    ]
    case = Case("Hip trial\n\nLess blood was lost.", "Liver trial\n\nMore patients died.")
    assert case.summary() == [
        'According to "Hip trial", less blood was lost.',
        'According to "Liver trial", more patients died.',
    ]


def test_two_counts_are_given_with_their_days():
    case = Case(
        Document("a", "The depot employs 40 people.", source="Yearbook", date="2019-03-01"),
        Document("b", "The depot employs 55 people.", source="Courier", date="2025-03-01"),
    )
    assert case.summary() == [
        "According to Yearbook (2019-03-01), the depot employs 40 people.",
        "According to Courier (2025-03-01), the depot employs 55 people.",
    ]


def test_the_last_resort_is_the_source_s_own_sentence_with_its_context():
    case = Case(
        "The quillmap library draws maps. It has four maintainers.",
        "Ann Lee: I will tell the tenants.\nOmar Diallo: I lost the key.",
        "The holder must not:\n\n- store fuel.",
    )
    failed = [Draft("Wrong.", (case.cluster(words).id,)) for words in ("four", "key", "fuel")]
    again = case.run.regenerate(case.evidence, failed)
    assert [draft.text for draft in again] == [
        "The quillmap library draws maps. It has four maintainers.",
        "Omar Diallo: I lost the key.",
        "The holder must not: store fuel.",
    ]
    assert case.run.regenerate(case.evidence, again) == [None] * 3


def test_a_conversation_keeps_its_order():
    talk = (
        "Ann Lee: The weather has been awful lately.\nOmar Diallo: The car park needs new paint.\n"
        "Ann Lee: A plumber quoted 4,200 pounds for a new boiler. My train was late again.\n"
        "Omar Diallo: The board approved the money on Monday. The lift was serviced in May."
    )
    off = ["cluster.use=none", "conflicts.use=none", "verify.use=none"]
    result = Pipeline.from_config(overrides=off).summarize([talk], words=40, focus="The boiler?")
    starts = [sentence.citations[0].char_start for sentence in result.sentences]
    assert len(starts) > 2 and starts == sorted(starts)
