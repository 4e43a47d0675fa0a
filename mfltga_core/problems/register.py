"""The list of problem families, and the parser of specs.

A *spec* names a generated task by its family and settings, as in `trap:k=5,m=30`. A *variant* is a
task with a share of its random pieces drawn again, and its *base* is the task from which it is
drawn. `mfltga_core.problems.family` says more about both.
"""

import re
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple

from mfltga_core.base.errors import InputError
from mfltga_core.problems.family import DEFAULT_CHANGE, VARIANT_SETTINGS, Family, Setting, spec_name

# The modules of this package that declare a FAMILY, in the order of the menus.
_MODULES = (
    "trap",
    "nk",
    "maxcut",
    "hiff",
    "knapsack",
    "graphs",
    "pbo",
    "maxsat",
    "cluspt",
)

FAMILIES: list[Family] = [import_module(f"{__package__}.{name}").FAMILY for name in _MODULES]
# The families that a spec can name. The tasks of the others come from files or graphs.
SPEC_FAMILIES = {family.name: family for family in FAMILIES if family.settings}

_VARIANT_KEYS = {setting.name for setting in VARIANT_SETTINGS}
# A graph's name followed by the settings of a variant, as in `kmeans-50:variant=1,change=0.2`.
_GRAPH_VARIANT = re.compile(r"(?P<base>.+):(?P<settings>(?:variant|change)=[^:]*)")
_SHARE = re.compile(r"[01]?\.[0-9]{1,20}|[01]\.?")
_SHARE_DECIMALS = 4
_WHOLE_NUMBER = re.compile(r"[0-9]{1,12}")


class Variant(NamedTuple):
    """The description of a variant of a task."""

    base: str  # The spec or name of the original task.
    variant: int  # The seed of the new draws.
    change: float  # The share of the task that is drawn again, from 0 to 1.

    @property
    def key(self) -> str:
        """The text that names this variant wherever a task is asked for."""
        suffix = spec_name("", variant=self.variant, change=float(self.change))
        settings = suffix.removeprefix(":")
        separator = "," if parse_spec(self.base) else ":"
        return f"{self.base}{separator}{settings}"


def parse_spec(text: str) -> tuple[str, dict[str, Any]] | None:
    """Return the family's name and the settings in a spec, or None if the text is not a spec.

    Raises:
        InputError: If the text names a family, but its settings are wrong or incomplete.
    """
    name, colon, settings_text = text.partition(":")
    name = name.strip().lower()
    # Without the colon, it may be a file or an instance that has the same name as a family.
    if name not in SPEC_FAMILIES or not colon:
        return None
    family = SPEC_FAMILIES[name]
    values = _parse_settings(name, settings_text, family.settings)
    required = [setting.name for setting in family.settings if setting.required]
    if any(key not in values for key in required):
        raise InputError(f"{name} needs {' and '.join(required)}, as in {family.example}.")
    return name, values


def parse_variant(text: str) -> Variant | None:
    """Return the variant that the text names, of a spec or of a named graph, or else None."""
    if spec := parse_spec(text):
        family_name, values = spec
        base_values = {key: value for key, value in values.items() if key not in _VARIANT_KEYS}
        base = spec_name(family_name, **base_values)
    elif match := _GRAPH_VARIANT.fullmatch(text):
        base = match["base"]
        values = _parse_settings("A variant", match["settings"], VARIANT_SETTINGS)
    else:
        return None
    return Variant(base, values["variant"], values["change"]) if "variant" in values else None


def base_of(text: str) -> str:
    """Return the name of the original task if the text names a variant, and otherwise the text."""
    variant = parse_variant(text)
    return variant.base if variant else text


def _parse_settings(subject: str, text: str, settings: Sequence[Setting]) -> dict[str, Any]:
    """Return the values in `key=value,...`. Error messages begin with `subject`."""
    known = {setting.name: setting for setting in settings}
    values: dict[str, Any] = {}
    for pair in text.split(","):
        if not pair.strip():
            continue
        key, _, value = (piece.strip() for piece in pair.lower().partition("="))
        if key not in known:
            raise InputError(f"{subject} has no setting {key[:40]!r}; it takes {', '.join(known)}.")
        if key in values:
            raise InputError(f"{subject} is given {key} twice.")
        values[key] = _parse_value(subject, known[key], value)
    if values.keys() & _VARIANT_KEYS:  # Either one is enough to ask for a variant.
        values.setdefault("variant", 1)
        values.setdefault("change", DEFAULT_CHANGE)
    return values


def _parse_value(subject: str, setting: Setting, text: str) -> int | float | str:
    if setting.choices:
        if text in setting.choices:
            return text
        rule = f"be one of {', '.join(setting.choices)}"
    elif setting.is_share:
        if _SHARE.fullmatch(text) and float(text) <= 1:
            return round(float(text), _SHARE_DECIMALS)
        rule = "be a share from 0 to 1, such as 0.1"
    elif _WHOLE_NUMBER.fullmatch(text):
        return int(text)
    else:
        rule = "have at most 12 digits" if text.isdecimal() else "be a whole number from 0"
    raise InputError(f"{subject}: {setting.name} must {rule}, not {text[:40]!r}.")
