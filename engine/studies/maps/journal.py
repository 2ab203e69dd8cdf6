"""Finished tiles on disk, so that an interrupted map can go on from them.

The file is a header with the job's fingerprint, then one record for each tile: its number, its size, a checksum, and
float32 values. Records are only appended, and reading stops at the first that is not whole.
"""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from engine.arrays import Floats
from engine.files import file_error

_MAGIC = b"khtn map tiles 1\n"
_RECORD = struct.Struct("<III")
_LARGEST_RECORD = 2**24


class Journal:
    def __init__(self, path: Path, file: BinaryIO, fingerprint: bytes) -> None:
        self._path, self._file, self._header = path, file, _MAGIC + fingerprint
        file.seek(0)
        found = file.read(len(self._header))
        self.was_outdated = found != self._header and bool(file.read(1))
        if found != self._header:
            file.truncate(0)
            self._append(self._header)

    def finished(self) -> Iterator[tuple[int, Floats]]:
        """Each tile's number and values. What follows the last whole one is dropped."""
        end = self._file.seek(len(self._header))
        while len(head := self._file.read(_RECORD.size)) == _RECORD.size:
            number, size, checksum = _RECORD.unpack(head)
            content = self._file.read(min(size, _LARGEST_RECORD))
            if self._checksum(number, content) != checksum:
                break
            end = self._file.tell()
            yield number, np.frombuffer(content, dtype="<f4")
        self._file.truncate(end)

    def add(self, number: int, values: Floats) -> None:
        content = values.astype("<f4", copy=False).tobytes()
        self._append(_RECORD.pack(number, len(content), self._checksum(number, content)) + content)

    def _append(self, content: bytes) -> None:
        try:
            while content:
                content = content[self._file.write(content) :]
        except OSError as error:
            raise file_error(self._path, error) from None

    def _checksum(self, number: int, content: bytes) -> int:
        """Over the fingerprint too, so that a tile from another job that shares the file is never taken."""
        return zlib.crc32(content, zlib.crc32(self._header + number.to_bytes(4, "little")))


@contextmanager
def journal_at(path: Path, fingerprint: bytes) -> Iterator[Journal]:
    """The file goes when the block ends well. Otherwise it stays, if it holds a tile."""
    try:
        file = path.open("a+b", buffering=0)
    except OSError as error:
        raise file_error(path, error) from None
    complete = False
    try:
        with file:
            yield Journal(path, file, fingerprint)
        complete = True
    finally:
        with suppress(OSError):
            if complete or path.stat().st_size <= len(_MAGIC + fingerprint):
                path.unlink()
