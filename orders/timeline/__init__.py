from orders.timeline.state import State, Timeline

__all__ = ["State", "Timeline"]
