"""Files and JSON: reading within limits, writing atomically, and the cache."""

from cams_core.storage.cache import Cache, cache_directory, digest
from cams_core.storage.files import (
    MAX_UNPACKED_BYTES,
    LimitError,
    atomic_writer,
    decode,
    open_input,
    read_text,
    refuse_overwriting,
    replacing,
    too_big_unpacked,
    wide_or_marked_encoding,
    write_text,
    writing,
)
from cams_core.storage.jsonlines import json_values, read_json_values
from cams_core.storage.labels import GoldSpan, gold_evidence, label
from cams_core.storage.serialize import dump_json, structure, unstructure
from cams_core.storage.topics import (
    MAX_DOCUMENTS,
    MAX_TOPIC_CHARACTERS,
    check_documents,
    check_size,
    topic_from_dict,
)

__all__ = [
    "MAX_DOCUMENTS",
    "MAX_TOPIC_CHARACTERS",
    "MAX_UNPACKED_BYTES",
    "Cache",
    "GoldSpan",
    "LimitError",
    "atomic_writer",
    "cache_directory",
    "check_documents",
    "check_size",
    "decode",
    "digest",
    "dump_json",
    "gold_evidence",
    "json_values",
    "label",
    "open_input",
    "read_json_values",
    "read_text",
    "refuse_overwriting",
    "replacing",
    "structure",
    "too_big_unpacked",
    "topic_from_dict",
    "unstructure",
    "wide_or_marked_encoding",
    "write_text",
    "writing",
]
