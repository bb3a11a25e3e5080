"""A service's history as dated facts, and its state on any day. Pure: no Django, no queries and no clock."""

from orders.timeline.state import State, Timeline

__all__ = ["State", "Timeline"]
