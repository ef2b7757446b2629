"""English, as `cams_core.protocols.Language` asks for it."""

from cams_english import (
    drafts,
    furniture,
    openers,
    parts,
    questions,
    sentences,
    speech,
    tagging,
    values,
    vocabulary,
)
from cams_english.extract import boilerplate


class English:
    code = "en"
    term = staticmethod(vocabulary.term)
    find_values = staticmethod(values.find_values)
    recognizes = staticmethod(vocabulary.recognizes)
    sentence_ends = staticmethod(sentences.sentence_ends)
    is_notice = staticmethod(boilerplate.is_notice)
    lexicon = staticmethod(vocabulary.lexicon)
    is_common_word = staticmethod(vocabulary.is_common_word)
    finite_verbs = staticmethod(tagging.finite_verbs)
    split_parts = staticmethod(parts.split_parts)
    points_back = staticmethod(openers.points_back)
    leans = staticmethod(openers.leans)
    stands_alone = staticmethod(openers.stands_alone)
    speaks_personally = staticmethod(openers.speaks_personally)
    presupposed = staticmethod(openers.presupposed)
    is_modal = staticmethod(speech.is_modal)
    gives_cause = staticmethod(speech.gives_cause)
    is_one_sides_word = staticmethod(speech.is_one_sides_word)
    dropped_condition = staticmethod(speech.dropped_condition)
    asserts = staticmethod(drafts.asserts)
    readings = staticmethod(drafts.readings)
    points_to_earlier = staticmethod(drafts.points_to_earlier)
    proposition = staticmethod(questions.proposition)
    answered = staticmethod(questions.answered)
    labels = staticmethod(furniture.labels)
    is_mail_footer = staticmethod(furniture.is_mail_footer)

    def reporting_terms(self) -> frozenset[str]:
        return vocabulary.REPORTING
