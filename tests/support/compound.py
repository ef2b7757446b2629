"""Writes the container of Outlook's and old Office files, for streams under 4,096 bytes."""

import struct

NONE, END, TABLE = 0xFFFFFFFF, 0xFFFFFFFE, 0xFFFFFFFD


def _store(data, space, chain, size):
    """Appends `data` to `space` as a chain of sectors, and returns the first."""
    first, count = len(chain), -(-len(data) // size)
    space += data.ljust(count * size, b"\0")
    chain += [*range(first + 1, first + count), END]
    return first


def compound_file(streams):
    """`streams` maps a name to bytes, or to such a mapping for a folder."""
    entries, small, small_chain = [["Root Entry", 5, NONE, NONE, 0, 0]], bytearray(), []

    def add(folder):
        following = NONE
        for name, content in folder.items():
            if isinstance(content, dict):
                entries.append([name, 1, following, add(content), 0, 0])
            else:
                start = _store(content, small, small_chain, 64)
                entries.append([name, 2, following, NONE, start, len(content)])
            following = len(entries) - 1
        return following

    body, chain = bytearray(), [TABLE]
    entries[0][3:] = add(streams), _store(small, body, chain, 512), len(small)
    small_table = _store(
        struct.pack("<128I", *(small_chain + [NONE] * 128)[:128]), body, chain, 512
    )
    directory = b"".join(
        struct.pack(
            "<64sHBB3I36xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, NONE, *rest
        )
        for name, kind, *rest in entries
    )
    places = (1, _store(directory, body, chain, 512), 0, 4096, small_table, 1, END, 0, 0)
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H10x9I", 62, 3, 0xFFFE, 9, 6, *places
    )
    return header.ljust(512, b"\xff") + struct.pack("<128I", *(chain + [NONE] * 128)[:128]) + body
