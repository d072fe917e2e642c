"""Zip archives, opened in memory within the limits. No member's name is ever used as a path."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from netwright.errors import InputError
from netwright.formats.parsing import limits
from netwright.formats.parsing.draft import Source


@contextmanager
def opened(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if len(archive.infolist()) > limits.MOST_MEMBERS:
                raise InputError(
                    f"{source.name} holds more than {limits.MOST_MEMBERS:,} files, the limit; unpack it."
                )
            limits.check_unpacked(sum(member.file_size for member in archive.infolist()), source.name)
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
        raise InputError(
            f"{source.name} is a damaged or protected archive ({error}); export it again."
        ) from None


def members(archive: zipfile.ZipFile, ending: str) -> list[str]:
    return [name for name in archive.namelist() if name.lower().endswith(ending) and "__MACOSX" not in name]
