"""Values as people type them into a table or an attribute."""

_YES = frozenset(
    {"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "*", "source"}
    | {"wahr", "vrai", "verdadero", "vero", "ja", "oui"}
)
_NO = frozenset(
    {"", "0", "0.0", "0,0", "false", "f", "no", "n", "-"}
    | {"falsch", "faux", "falso", "nein", "non"}
)
_MISSING = frozenset({"", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", "#nv", "\\n"})


class Exact(str):
    """A number from a workbook, as Python writes it, whatever the marks in the text cells."""


def is_missing(text: str) -> bool:
    """Among numbers. Among names, NA may be a region."""
    return text.casefold() in _MISSING


def truth(text: str) -> bool | None:
    """None if the text is neither a yes nor a no."""
    word = text.strip().casefold()
    return True if word in _YES else False if word in _NO or word in _MISSING else None
