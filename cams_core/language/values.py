"""What a language finds in a text: values, and the parts of a sentence."""

from typing import Literal

from attrs import field, frozen

Kind = Literal[
    "count",
    "money",
    "percent",
    "measure",
    "age",
    "ordinal",
    "date",
    "weekday",
    "time",
    "name",
    "negation",
    "direction",
]
Bound = Literal["exact", "about", "nearly", "over", "under", "range"]
Role = Literal["clause", "apposition", "adjunct", "attribution"]

FIGURES: frozenset[Kind] = frozenset({"count", "money", "percent", "measure", "age", "ordinal"})
TIMES: frozenset[Kind] = frozenset({"date", "weekday", "time"})
NAMES: frozenset[Kind] = frozenset({"name"})


@frozen
class Value:
    """Words that fill one slot of a statement, with their meaning normalized."""

    kind: Kind
    start: int
    end: int
    text: str
    """The characters from `start` to `end`, with any bound and unit: "at least 10 km"."""
    amount: float = 0.0
    """A figure in its base unit, minutes after midnight, a weekday from 0, or a direction's ±1."""
    low: float = 0.0
    high: float = 0.0
    """The least and the most that the words could stand for, given rounding and `bound`."""
    bound: Bound = "exact"
    unit: str = ""
    """A currency, a dimension such as "length", a time zone, or the axis of a direction."""
    scale: float = 1.0
    """Base units in the unit as written."""
    date: tuple[int, int, int] = (0, 0, 0)
    """Year, month and day, with 0 for a part that is not given."""
    words: tuple[str, ...] = ()
    """The folded words of a name, without its titles."""
    change: bool | None = field(default=None, eq=False)
    """True for "by 8%", False for "to 8%", and `None` where the wording does not say."""


@frozen
class Part:
    """`text` is its words in the sentence. `statement` adds what they need to stand alone."""

    text: str
    statement: str
    role: Role = "clause"
