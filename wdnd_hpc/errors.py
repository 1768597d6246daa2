"""The errors and warnings that users are meant to see."""


class InputError(ValueError):
    """A file or option cannot be used. The message says what is wrong, where, and what to do."""


class InputWarning(UserWarning):
    """A file was read, but perhaps not as its author meant."""
