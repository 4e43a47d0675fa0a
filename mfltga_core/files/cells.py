"""Values as people type them into a table or an attribute."""

_YES = frozenset(
    {"1", "1.0", "1,0", "true", "t", "yes", "y", "x", "*", "source"}
    | {"wahr", "vrai", "verdadero", "vero", "ja", "oui"}
)
_NO = frozenset(
    {"", "0", "0.0", "0,0", "false", "f", "no", "n", "-"}
    | {"falsch", "faux", "falso", "nein", "non"}
)


def truth(text: str) -> bool | None:
    """None if the text is neither a yes nor a no."""
    word = text.strip().casefold()
    return True if word in _YES else False if word in _NO else None
