"""Bytes to text, whatever program saved them."""

import codecs
import re
import unicodedata

import charset_normalizer

from netwright.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gbk", "cp949"]
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding=["']([\w.-]+)""")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 200_000


def decode(data: bytes, place: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, with plain line endings, and a note if the encoding had to be guessed."""
    note = ""
    encoding = encoding or _marked(data)
    if encoding is None:
        encoding = "utf-8"
        try:
            data.decode(encoding)
        except UnicodeDecodeError as error:
            _refuse_mixed(data, error.start, place)
            declared = _DECLARED.match(data)
            if declared and declared[1].lower() != b"utf-8":
                encoding = declared[1].decode()
            else:
                encoding = _code_page(data)
                note = (
                    f"{place} is not UTF-8 and was read as {encoding}; if names look wrong, use --encoding."
                )
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"The encoding '{encoding}' is unknown; try utf-8, cp1252 or cp1250.") from None
    except UnicodeError:
        raise InputError(f"{place} is not readable text ({encoding}); save it again as UTF-8.") from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if control := _BINARY.search(text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{place} is not a text file or a workbook: line {line} holds a control character. "
            "Remove it, or export the network as CSV or GraphML."
        )
    text = text.replace("\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text), note


def _refuse_mixed(data: bytes, bad_at: int, place: str) -> None:
    """Reading damaged UTF-8 as a code page would garble every good accent."""
    sample = data[:_SAMPLE].decode("utf-8", "replace")
    bad = sample.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", sample)) - bad > bad:
        line = data.count(b"\n", 0, bad_at) + 1
        raise InputError(
            f"{place}, line {line}: a byte is not UTF-8 like the rest; retype it, or pass --encoding."
        )


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    odd, even = head[1::2].count(0), head[::2].count(0)
    if max(odd, even) > len(head) / 5 and min(odd, even) < len(head) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(data: bytes) -> str:
    """Short files fit many code pages, so the Western one wins unless it reads clearly worse."""
    sample = data[:_SAMPLE]
    western = sample.decode("cp1252", "replace")
    odd_signs = re.search(r"\ufffd|[^\W\d][³¹£¥¿¾¼\x9c\x9f]|[³£¥][^\W\d]|[^\x00-\x7f]{4}", western)
    if not odd_signs:
        return "cp1252"
    best = charset_normalizer.from_bytes(sample, cp_isolation=_CODE_PAGES[1:]).best()
    return best.encoding if best else "cp1252"
