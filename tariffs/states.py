from pathlib import Path

import yaml

STATES: dict[str, str] = yaml.load(Path(__file__).with_suffix(".yaml").read_text(), yaml.BaseLoader)


def state_choices() -> dict[str, str]:
    """A function, so that the list stays out of the migrations."""
    return STATES
