"""Cuts a sentence into clauses. A cut is made only where each piece still follows from the whole."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from cams_core.text.people import ROLES
from cams_core.text.tagging import BE, DO, FINITE, HAVE, NOUNS, SUBJECT_PRONOUNS, wordset
from cams_extract.phrases import (
    CONDITIONS,
    DAYS,
    SUBORDINATORS,
    Shape,
    Words,
    borrowed,
    definite,
    finite_count,
    has,
    is_mark,
    is_negated,
    is_passive,
    joined,
    length,
    lowered,
    noun_phrase_start,
    own_length,
    shape_of,
    starts_noun_phrase,
    trimmed,
    written,
)
from cams_extract.speech import ATTITUDES, SAYING, complement_start, trailing_report

Cuts = Iterator[tuple[Words, Words]]

_SHORTEST = 4
_LONG = 20
_LOOSE_LINKS = wordset("although though while whereas so")
_NESTING = SUBORDINATORS | {"and", "but"}
_POINTERS = wordset("it them")
_FORMER = wordset("under former then late until from between once")
_SCOPING = wordset("under without in for with by according assuming given absent")
_AUXILIARIES = BE | HAVE | DO | wordset("will would can could may might must shall should")
# After these, "which" usually stands for the whole clause before it.
_COMMENTS = wordset(
    "means meant makes made led leads caused causes prompted resulted would could may might can "
    "suggests left gave gives allows allowed helps helped sparked raises raised explains seems"
)
_PAST_OF = dict(
    pair.split(":")
    for pair in (
        "saying:said adding:added noting:noted citing:cited calling:called warning:warned "
        "arguing:argued claiming:claimed alleging:alleged telling:told explaining:explained "
        "describing:described accusing:accused insisting:insisted writing:wrote urging:urged "
        "asking:asked killing:killed injuring:injured wounding:wounded destroying:destroyed "
        "damaging:damaged striking:struck hitting:hit becoming:became finding:found ruling:ruled"
    ).split()
)


def _is_asserted(words: Words) -> bool:
    return not has(words, ATTITUDES) and not has(words, CONDITIONS)


def _is_plain_fact(words: Words, shape: Shape) -> bool:
    modal = any(word.tag == "MD" for word in words)
    return words[shape.verb].tag == "VBD" and not (
        modal or is_negated(words) or has(words, CONDITIONS)
    )


def _subject(words: Words, shape: Shape) -> Words | None:
    subject = words[shape.subject : shape.insert]
    unusable = (
        is_negated(subject)
        or subject[0].tag == "RB"
        or subject[0].key in ("there", "each", "every", "any", "either")
    )
    return None if unusable or length(subject) > 10 or finite_count(subject) else definite(subject)


def _reports_itself(words: Words) -> bool:
    shape = shape_of(words)
    return shape is not None and words[shape.verb].key in SAYING


def _stands_apart(left: Words, shape: Shape, right: Words, inner: Shape) -> bool:
    """Whether the second clause has a subject of its own that will be clear without the first."""
    first, subject = right[inner.subject], left[shape.subject : shape.insert]
    if not starts_noun_phrase(first) or first.key in ("that", "this", "such", "these", "those"):
        return False
    if right[inner.insert - 1].tag in ("JJ", "JJR") or has(right[inner.verb :], _POINTERS):
        return False
    if first.key in ("it", "its", "they", "their"):
        return subject[0].key == first.key
    if first.key in ("he", "she", "his", "her"):
        return subject[-1].tag in ("NNP", "PRP") and subject[0].tag != "DT"
    # "…, and data collected from schools" has a participle where a clause has its verb.
    verb, after = right[inner.verb], right[inner.verb + 1 :][:1]
    doubtful = verb.key.endswith("ed") and first.tag in ("NN", "NNS", "JJ")
    return not (doubtful and after and after[0].tag in ("IN", "RB"))


def _subject_relative(words: Words, shape: Shape) -> Cuts:
    """ "Ann Lee, who ran the ward, resigned." """
    insert = trimmed(words[shape.insert : shape.predicate])
    subject = _subject(words, shape)
    if subject and insert and insert[0].key in ("who", "which") and not shape.subject:
        relative = joined(subject, insert[1:])
        inner = shape_of(relative)
        if inner and inner.predicate == len(subject) and not has(subject, wordset("of in at from")):
            yield relative, joined(borrowed(words[: shape.insert]), words[shape.predicate :])


def _coordinated_clauses(words: Words, shape: Shape) -> Cuts:
    """ "The road was closed, and trucks were diverted." """
    if shape.subject and words[0].key in _SCOPING and words[shape.subject - 2].tag != "CD":
        return
    for index in range(shape.verb + 1, len(words) - 2):
        word, marked = words[index], is_mark(words[index - 1], ",", "DASH", ";")
        linked = word.key in ("and", "but", "yet") or (marked and word.key in _LOOSE_LINKS)
        if not word.free or not (linked or word.tag == ";"):
            continue
        left, right = trimmed(words[:index]), words[index + 1 :]
        inner = shape_of(right)
        if not inner or has(left, CONDITIONS) or not _stands_apart(left, shape, right, inner):
            continue
        if has(right, CONDITIONS - {"whether"}) or right[inner.verb - 1].tag == "CC":
            continue
        if not _is_asserted(left) and not (
            _reports_itself(right) and (marked or word.key == "but")
        ):
            continue
        simple = finite_count(left) == 1 and not has(left[shape.verb :], _NESTING)
        in_list = word.key == "and" and any(is_mark(w, ",") for w in left[shape.verb :][-6:])
        sure = right[0].key in SUBJECT_PRONOUNS or right[0].key == "there" or word.key == "but"
        parallel = right[inner.verb].key in _AUXILIARIES and inner.verb <= 4 and simple
        if word.tag == ";" or (not in_list and (marked or (simple and sure) or parallel)):
            if length(right[inner.verb :]) > 1 and not has(left[shape.verb :], wordset("between")):
                yield left, right


def _coordinated_verbs(words: Words, shape: Shape) -> Cuts:
    """ "The jury was out for six hours and found against both." """
    subject, main = _subject(words, shape), words[shape.verb]
    if not subject or has(words, CONDITIONS):
        return
    for index in range(shape.verb + 2, len(words) - 2):
        if not (words[index].free and words[index].key in ("and", "but")):
            continue
        left, right = trimmed(words[:index]), words[index + 1 :]
        verb = right[1] if right[0].tag == "RB" else right[0]
        predicate = left[shape.verb + 1 :]
        simple = not (finite_count(predicate) or has(predicate, SUBORDINATORS))
        speaks_again = main.key in SAYING and verb.key in ("said", "added", "says", "adds")
        if verb.tag not in FINITE or not verb.free or any(is_mark(w, ",", ":") for w in predicate):
            continue
        # In "was arrested and charged", the second verb is a participle too.
        own_tense = verb.key in _AUXILIARIES - {"have", "do"} or (
            verb.tag == main.tag != "VBP"
            and main.key not in _AUXILIARIES
            and not has(predicate, BE | HAVE)
        )
        hedged = has(left[shape.predicate :], ATTITUDES)
        if speaks_again or (simple and own_tense and not hedged):
            scoping = words[0].key in _SCOPING and words[index].key == "and"
            front = borrowed(words[: shape.subject]) if scoping else []
            yield left, joined(front, subject, right)


def _final_relative(words: Words, shape: Shape) -> Cuts:
    """ "Police arrested Tom Hale, who had fled." """
    for index in range(shape.verb + 2, len(words) - 3):
        link, rest = words[index + 1].key, words[index + 2 :]
        start = noun_phrase_start(words, index)
        if not is_mark(words[index], ",") or link not in ("who", "which") or not start:
            continue
        phrase, before = words[start:index], words[start - 1]
        named = phrase[-1].tag == "NNP" and phrase[-1].key not in DAYS
        verb = rest[1] if rest[0].tag == "RB" else rest[0]
        # In "the head of the firm, which", the relative may belong to either noun.
        attached = before.tag in ("IN", "TO", "CC", ",") and words[start - 2].tag in NOUNS
        if link == "who":
            clear = (named or phrase[-1].key in ROLES) and before.tag not in ("CC", ",")
            clear = clear and not (attached and before.key in ("of", "at", "in", "from", "for"))
        else:
            clear = not attached and before.tag not in ("CC", ",") and verb.key not in _COMMENTS
            clear = (
                clear and phrase[-1].key not in DAYS and (named or phrase[0].tag in ("DT", "PRP$"))
            )
        left = words[:index]
        real = named or phrase[0].key == "the" or _is_plain_fact(left, shape)
        resumes = any(
            is_mark(a, ",") and b.tag in FINITE | {"CC", "TO", "IN", "VBG"}
            for a, b in pairwise(rest)
        )
        if clear and real and verb.tag in FINITE and _is_asserted(left) and not resumes:
            yield left, joined(definite(phrase), rest)


def _final_participle(words: Words, shape: Shape) -> Cuts:
    """ "The firm refused, saying that it had paid." """
    subject = _subject(words, shape)
    for index in range(shape.verb + 1, len(words) - 3):
        past, left = _PAST_OF.get(words[index + 1].key), words[:index]
        if not (subject and past and is_mark(words[index], ",")) or words[shape.verb].tag != "VBD":
            continue
        rest = words[index + 2 :]
        simple = finite_count(left[shape.verb :]) == 1 and _is_plain_fact(left, shape)
        simple = simple and not has(left[shape.verb :], SUBORDINATORS | {"after", "before", "as"})
        adds = past in ("added", "noted") and words[shape.verb].key in SAYING
        parallel = any(a.tag in ("CC", ",") and b.tag == "VBG" for a, b in pairwise(rest))
        if (adds or (simple and not is_passive(words, shape))) and not parallel:
            verb = written(past)
            verb[0].tag, verb[0].borrowed = "VBD", False
            verb[0].start, verb[0].end = words[index + 1].start, words[index + 1].end
            yield left, joined(subject, verb, rest)


def _past_events(words: Words, shape: Shape) -> Cuts:
    """ "Three people died when a coach left the road." Both things happened."""
    if own_length(words) <= _LONG:
        return
    for index in range(shape.verb + 3, len(words) - 5):
        if words[index].key not in ("when", "after") or not words[index].free:
            continue
        left, right = trimmed(words[:index]), words[index + 1 :]
        inner = shape_of(right)
        loose = left[-1].tag in ("RB", "IN", "CC") or left[-1].key.rstrip("s") in _SPANS_OF_TIME
        if not inner or inner.subject or loose or has(left[shape.verb :], SUBORDINATORS):
            continue
        complete = length(left[shape.verb :]) > 3 and words[shape.verb].key not in ("came", "began")
        facts = _is_plain_fact(left, shape) and _is_plain_fact(right[: inner.verb + 2], inner)
        apart = _stands_apart(left, shape, right, inner) and words[index - 1].tag != ","
        if complete and facts and apart and _is_asserted(left):
            yield left, right


_SPANS_OF_TIME = wordset("second minute moment hour day week month year decade")


def _concession(words: Words, shape: Shape) -> Cuts:
    """ "Although the road was dry, the coach skidded." """
    if shape.subject and words[0].key in ("although", "though"):
        left = trimmed(words[1 : shape.subject])
        if shape_of(left) and left[0].key not in SUBJECT_PRONOUNS:
            yield left, words[shape.subject :]


Rule = Callable[[Words, Shape], Cuts]
_WITHIN_REPORT: tuple[Rule, ...] = (_subject_relative, _past_events)
_RULES: tuple[Rule, ...] = (
    _subject_relative,
    _concession,
    _coordinated_clauses,
    _final_participle,
    _final_relative,
    _coordinated_verbs,
    _past_events,
)


def _reported(words: Words, limit: int) -> list[Words]:
    """ "Police said that A and that B": each piece keeps "Police said"."""
    start = complement_start(words)
    shape = shape_of(words)
    if start is None or shape is None:
        return [words]
    head, body = words[:start], words[start:]
    again = borrowed(joined(words[: shape.insert], words[shape.predicate : start]))
    for index in range(2, len(body) - 3):
        if body[index].free and body[index].key in ("and", "but") and body[index + 1].key == "that":
            left, right = trimmed(body[:index]), body[index + 2 :]
            if shape_of(right) and not has(left, wordset("that")):
                return [*split(joined(head, left), limit), *split(joined(again, right), limit)]
    first, *others = _divided(body, limit, _WITHIN_REPORT)
    if not others or first[0].borrowed:
        return [words]
    return [joined(head, first), *(joined(again, lowered(other)) for other in others)]


def _divided(words: Words, limit: int, rules: tuple[Rule, ...] = _RULES) -> list[Words]:
    shape = shape_of(words) if own_length(words) > limit else None
    if shape is None:
        return [words]
    for rule in rules:
        for left, right in rule(words, shape):
            if min(own_length(left), own_length(right)) >= _SHORTEST:
                return [*_divided(left, limit, rules), *_divided(right, limit, rules)]
    return _reported(words, limit) if rules is _RULES else [words]


def split(words: Words, limit: int) -> list[Words]:
    """The clauses of a sentence, in the order of their quotes."""
    words = trimmed(words)
    if own_length(words) <= limit or has(words[-2:], wordset("?")):
        return [words]
    report = trailing_report(words)
    if report is None:
        return _divided(words, limit)
    tag, extra = report.tag, []
    if report.aside:
        speaker, aside = definite(report.speaker), report.aside
        past = _PAST_OF.get(aside[0].key)
        if aside[0].key == "who" and len(aside) > _SHORTEST and aside[1].tag in FINITE:
            extra = [joined(speaker, aside[1:])]
        elif past and len(aside) > _SHORTEST:
            extra = [joined(speaker, written(past), aside[1:])]
        elif (
            aside[0].key in ("a", "an", "the")
            and tag[-1] is report.speaker[-1]
            and length(aside) > 7
        ):
            if tag[-1].tag != "NNP" or has(aside, _FORMER):
                return [words]
            extra = [joined(speaker, written("is"), aside)]
        else:
            return [words]
    *first, last = _divided(report.body, limit)
    ending = words[len(report.body) : words.index(tag[-1]) + 1]
    repeated = borrowed(ending)
    if length(tag) > _SHORTEST and own_length(last) + length(tag) > _LONG:
        ending = repeated
    return [*([*piece, *repeated] for piece in first), [*last, *ending], *extra]
