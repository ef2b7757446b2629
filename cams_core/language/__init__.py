"""What stages need of language, whichever is at work.

The rules are those of the running pipeline's `[language]`, and outside a run those of English.
`cams_core.protocols.Language` describes them.
"""

from cams_core.language.agreement import comparable, compatible, supports
from cams_core.language.answers import agree, could_answer, differ, unclipped
from cams_core.language.context import LONG_QUOTATION, read_passages
from cams_core.language.drafts import plain, statements_of
from cams_core.language.rules import (
    answered,
    asserts,
    dropped_condition,
    find_values,
    finite_verbs,
    introduced,
    is_common_word,
    is_modal,
    is_one_sides_word,
    leans,
    lexicon,
    points_to_earlier,
    presupposed,
    proposition,
    readings,
    recognizes,
    remarks,
    reporting_terms,
    reports,
    share,
    speaks_personally,
    split_parts,
    stands_alone,
    term,
    terms,
)
from cams_core.language.sources import name_sources, source_names, title_of, with_dates
from cams_core.language.texts import clashes, missing_values
from cams_core.language.values import FIGURES, NAMES, TIMES, Bound, Kind, Part, Role, Value

__all__ = [
    "FIGURES",
    "LONG_QUOTATION",
    "NAMES",
    "TIMES",
    "Bound",
    "Kind",
    "Part",
    "Role",
    "Value",
    "agree",
    "answered",
    "asserts",
    "clashes",
    "comparable",
    "compatible",
    "could_answer",
    "differ",
    "dropped_condition",
    "find_values",
    "finite_verbs",
    "introduced",
    "is_common_word",
    "is_modal",
    "is_one_sides_word",
    "leans",
    "lexicon",
    "missing_values",
    "name_sources",
    "plain",
    "points_to_earlier",
    "presupposed",
    "proposition",
    "read_passages",
    "readings",
    "recognizes",
    "remarks",
    "reporting_terms",
    "reports",
    "share",
    "source_names",
    "speaks_personally",
    "split_parts",
    "stands_alone",
    "statements_of",
    "supports",
    "term",
    "terms",
    "title_of",
    "unclipped",
    "with_dates",
]
