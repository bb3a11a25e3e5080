"""The error that pages, commands and the API all show to the user as it is worded."""


class Refused(Exception):
    """The product will not do what was asked. The message is written for the person who asked."""
