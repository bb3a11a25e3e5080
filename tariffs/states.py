"""The states in which an offering can be sold, by postal code."""

from pathlib import Path

import yaml

STATES: dict[str, str] = yaml.load(Path(__file__).with_suffix(".yaml").read_text(), yaml.BaseLoader)


def state_choices() -> dict[str, str]:
    """Return the choices for a state field.

    Fields are given this function and not the list, so that the list stays out of the migrations.
    """
    return STATES
