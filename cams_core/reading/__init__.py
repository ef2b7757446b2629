"""Reads the files and folders that a user names into documents."""

from cams_core.reading.documents import MAX_NESTING, Reader, SourceFile
from cams_core.reading.finding import is_inside

__all__ = ["MAX_NESTING", "Reader", "SourceFile", "is_inside"]
