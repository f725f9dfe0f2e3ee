"""Users' text, made safe for the places where Streamlit reads Markdown."""

import re

# Streamlit turns these into links, emoji and arrows even when they are escaped; an invisible joiner stops it.
_LIVE = re.compile(r"(?<=:)(?=[^\s])|(?<=www)(?=\.)|(?<=@)(?=\w)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)


def literal(text: str) -> str:
    """Text that shows exactly as written, on one line."""
    return re.sub(r"[!-/:-@\[-`{-~]", r"\\\g<0>", _LIVE.sub("\u2060", " ".join(text.split())))
