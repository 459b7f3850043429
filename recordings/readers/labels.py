"""The names and units in a header, which seldom says how they are encoded."""

import codecs


def decoded(text: bytes | bytearray) -> str:
    """As UTF-8 if it is that, and else as Latin-1. A field's end may cut a character in two."""
    try:
        whole = codecs.getincrementaldecoder("utf-8")().decode(text)
    except UnicodeDecodeError:
        return text.decode("latin-1")
    # A last byte that begins a character is Latin-1, unless others have shown this to be UTF-8.
    return text.decode("latin-1") if whole.isascii() else whole
