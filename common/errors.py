class Refused(Exception):
    """The product will not do what was asked. The message is written for the person who asked."""
