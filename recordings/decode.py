"""Bytes as text."""

import chardet

# Digits are the same in every code page, so at worst a name is misspelt.
_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")


def encoding_of(start: bytes) -> str:
    return chardet.detect(start, include_encodings=_ENCODINGS)["encoding"] or "utf-8"


def decoded(text: bytes | bytearray) -> str:
    return text.decode(encoding_of(bytes(text)), errors="ignore")
