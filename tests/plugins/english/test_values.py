import pytest
from hypothesis import given
from hypothesis import strategies as st

from cams_core.language import clashes, compatible, find_values, missing_values


def only(text):
    (value,) = find_values(text)
    return value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("At least 12 were hurt", [("count", "At least 12")]),
        ("Ann Lee, 41, won", [("name", "Ann Lee"), ("age", "41"), ("direction", "won")]),
        ("a 52-year-old man", [("age", "52-year-old")]),
        ("sales were up 3%", [("direction", "up"), ("percent", "3%")]),
        ("from 5 to 8 percent", [("percent", "5"), ("percent", "8 percent")]),
        ("a vote of 7-2", [("count", "7"), ("count", "2")]),
        ("between 10 and 20 km", [("measure", "between 10 and 20 km")]),
        ("20 mg a day", [("measure", "20 mg")]),
        ("on Tuesday, Feb. 6, 2018", [("weekday", "Tuesday"), ("date", "Feb. 6, 2018")]),
        ("Theresa May left in May", [("name", "Theresa May"), ("date", "May")]),
        ("In 1921 it employed 2000 people", [("date", "1921"), ("count", "2000")]),
        ("Jurors didn't see Judge Varga", [("negation", "didn't"), ("name", "Varga")]),
        ("one of them had COVID-19", [("name", "COVID-19")]),
        ("It was not only the third", [("ordinal", "third")]),
    ],
)
def test_values_are_found_with_their_kind(text, expected):
    assert [(value.kind, value.text) for value in find_values(text)] == expected


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("12", "twelve"),
        ("12", "a dozen"),
        ("205", "two hundred and five"),
        ("500,000", "half a million"),
        ("nearly $5 million", "$4.9 million"),
        ("$1.187 billion", "roughly $1.2bn"),
        ("78 cents", "$0.78"),
        ("10 km", "6.2 miles"),
        ("500 mg", "0.5 g"),
        ("38°C", "100.4 degrees Fahrenheit"),
        ("eighteen months", "a year and a half"),
        ("two-thirds", "67 percent"),
        ("25 basis points", "0.25 percentage points"),
        ("more than 40", "43"),
        ("more than 1,000", "more than 1,100"),
        ("3 to 5 million", "4 million"),
        ("200 to 400 people", "hundreds of people"),
        ("1,000+", "more than 1,400"),
        ("March 4, 2020", "4 March"),
        ("2020-03-04", "March 2020"),
        ("2:30 p.m.", "14:30"),
        ("shortly after 6 a.m.", "6:10 a.m."),
        ("Judge Miriam Varga", "Ms. Varga"),
        ("WHO", "the World Health Organization"),
        ("rose", "climbed"),
    ],
)
def test_two_wordings_of_one_value_are_compatible(a, b):
    assert compatible(only(a), only(b))
    assert compatible(only(b), only(a))
    assert not clashes(a, b)


@pytest.mark.parametrize(
    ("a", "b"),
    [
        ("12", "21"),
        ("12", "13"),
        ("38", "forty-four"),
        ("at least 12", "nine"),
        ("at least 12", "at least 21"),
        ("$2.3 million", "$3.1 million"),
        ("$5 million", "$5 billion"),
        ("10 km", "10 miles"),
        ("5 mg", "5 mcg"),
        ("-5°C", "5°C"),
        ("100%", "75%"),
        ("the third", "the 4th"),
        ("March 4", "March 14"),
        ("1921", "1922"),
        ("Monday", "Tuesday"),
        ("6 a.m.", "6 p.m."),
        ("widened", "shrank"),
    ],
)
def test_different_values_clash(a, b):
    assert [(x, y) for x, y in clashes(a, b)] == [(only(a), only(b))]


@pytest.mark.parametrize(
    ("a", "b"), [("$5", "€6"), ("5 km", "6 kg"), ("in 2020", "March 4"), ("5%", "6")]
)
def test_values_of_different_slots_do_not_clash(a, b):
    assert not clashes(a, b)


@pytest.mark.parametrize(
    ("text", "evidence", "missing"),
    [
        ("Twelve were hurt on Monday", ["12 were hurt", "It was Monday"], []),
        ("21 were hurt on Monday", "12 were hurt", ["21", "Monday"]),
        ("It cost nearly $5 million", "It cost $4.9 million", []),
        ("It cost $4.9 million", "It cost nearly $5 million", ["$4.9 million"]),
        ("15 died", "At least 12 died", ["15"]),
        ("It opened on May 4, 2019", "It opened on May 4", ["May 4, 2019"]),
        ("It opened on May 4, 2019", "In 2019 it opened, on May 4", []),
        ("The 12-year-old left", "She is 12 and has left", []),
    ],
)
def test_missing_values(text, evidence, missing):
    assert [value.text for value in missing_values(text, evidence)] == missing


def test_missing_names_are_reported_on_request():
    found = missing_values("Varga met Holloway", "Judge Miriam Varga met him", {"name"})
    assert [value.text for value in found] == ["Holloway"]


PIECES = (
    "1 0 2,000 .5 1999 ½ ٣ one half a an million dozen and to from between - – $ % km year old "
    "May 31 / : p.m. third of at least İ ſix K Mr. U.S. not up , . hundreds"
).split()


@given(st.lists(st.sampled_from([*PIECES, *[" "] * 25]) | st.text(max_size=2), max_size=30))
def test_any_text_gives_exact_ranges_and_supports_itself(pieces):
    text, end = "".join(pieces), 0
    for value in find_values(text):
        assert end <= value.start < value.end
        assert text[value.start : value.end] == value.text
        end = value.end
    assert not missing_values(text, text)
    assert not clashes(text, text)


def test_a_negation_in_capitals_is_no_part_of_a_name():
    found = find_values("ORLIX SHALL NOT BE LIABLE")
    assert [value.text for value in found if value.kind == "negation"] == ["NOT"]
