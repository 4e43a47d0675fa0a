"""The problem families, and the specs that name their tasks."""

import re
from importlib import import_module

from mfltga_core.base.errors import InputError
from mfltga_core.problems.family import Family

# The modules of this package that declare a FAMILY, in the order of the menus.
_MODULES = (
    "trap",
    "nk",
    "cluspt",
)

FAMILIES: list[Family] = [import_module(f"{__package__}.{name}").FAMILY for name in _MODULES]
SPEC_FAMILIES = {family.name: family for family in FAMILIES if not family.on_graphs}


def parse_spec(text: str) -> tuple[str, dict[str, int]] | None:
    """The kind and numbers of `kind:key=number,...`, or None if the text is not a spec."""
    kind, _, settings = text.partition(":")
    kind = kind.strip().lower()
    if kind not in SPEC_FAMILIES:
        return None
    parameters = {setting.name: setting for setting in SPEC_FAMILIES[kind].settings}
    numbers: dict[str, int] = {}
    for setting in filter(str.strip, settings.split(",")):
        key, _, number = (piece.strip() for piece in setting.lower().partition("="))
        if key not in parameters:
            raise InputError(
                f"{kind} has no setting {key[:40]!r}; it takes {', '.join(parameters)}."
            )
        if key in numbers:
            raise InputError(f"{kind} is given {key} twice.")
        if not re.fullmatch(r"[0-9]{1,12}", number):
            rule = "have at most 12 digits" if number.isdecimal() else "be a whole number from 0"
            raise InputError(f"{kind}: {key} must {rule}, not {number[:40]!r}.")
        numbers[key] = int(number)
    needed = [key for key, about in parameters.items() if about.required]
    if not numbers.keys() >= set(needed):
        raise InputError(
            f"{kind} needs {' and '.join(needed)}, as in {SPEC_FAMILIES[kind].example}."
        )
    return kind, numbers
