"""Plain-text helpers that plugins may share. None of them loads a model."""

from cams_core.data.records import BlockKind
from cams_core.text.blocks import Piece, nest
from cams_core.text.dates import iso_date
from cams_core.text.inference import blocks_of, infer_pieces
from cams_core.text.lines import LABEL
from cams_core.text.quoted import quotations
from cams_core.text.sentences import sentence_spans
from cams_core.text.tokens import TOKENIZER, fold, token_ranges, word_count, words

__all__ = [
    "LABEL",
    "TOKENIZER",
    "BlockKind",
    "Piece",
    "blocks_of",
    "fold",
    "infer_pieces",
    "iso_date",
    "nest",
    "quotations",
    "sentence_spans",
    "token_ranges",
    "word_count",
    "words",
]
