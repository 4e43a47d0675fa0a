"""Form fields that show a value held elsewhere, with labels, limits and help from the spec."""

from __future__ import annotations

from typing import Any, Literal, get_args, get_origin

import streamlit as st

from mfltga_core.algorithms.register import parameter_help
from mfltga_core.engine.spec import RunSpec
from mfltga_core.ui.shell import current_page

_STEPS = {"population": 10, "budget": 100_000}


class Fields:
    """A form's fields keep what the user typed, until the `source` behind them is replaced.

    On another page they are new widgets to Streamlit, so they are filled again then too.
    """

    def __init__(self, form: str, source: object) -> None:
        self._form = form
        self._refill = st.session_state.get(form) != (current_page(), source)
        self.follow(source)

    def follow(self, source: object) -> None:
        """Say that this source came from the form itself."""
        st.session_state[self._form] = current_page(), source

    def key(self, name: str, value: object) -> str:
        """The key for a widget, which starts at `value`."""
        key = f"{self._form}: {name}"
        if self._refill or key not in st.session_state:
            st.session_state[key] = value
        return key

    def set(self, name: str, value: object) -> None:
        st.session_state[f"{self._form}: {name}"] = value

    def parameter(self, spec: RunSpec, name: str) -> Any:
        field = RunSpec.model_fields[name]
        label, value = name.replace("_", " ").capitalize(), getattr(spec, name)
        if name == "transfer":  # a number or a word, so a menu that takes typing too
            value = f"{value:g}" if isinstance(value, float) else value
        common: dict[str, Any] = {"key": self.key(name, value), "help": parameter_help(name)}
        if name == "transfer":
            chances = list(dict.fromkeys(["adaptive", "0", "0.25", "0.5", "1", value or "1"]))
            common |= {"placeholder": "default", "accept_new_options": True}
            return st.selectbox(label, chances, index=None, **common)
        if field.annotation is bool:
            return st.checkbox(label, **common)
        if options := _options(field.annotation):
            if field.default is not None:
                return st.selectbox(label, options, **common)
            return st.selectbox(label, options, index=None, placeholder="default", **common)
        if field.annotation is int:
            return st.number_input(label, step=_STEPS.get(name, 1), **common)
        return st.number_input(label, value=None, step=0.05, placeholder="default", **common)


def _options(annotation: object) -> list[str]:
    """The values of a Literal, which may be optional."""
    kinds = [annotation, *get_args(annotation)]
    return [value for kind in kinds if get_origin(kind) is Literal for value in get_args(kind)]
