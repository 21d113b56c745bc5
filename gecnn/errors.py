"""The errors that gecnn raises. Each message is one line that names the cause."""


class GecnnError(Exception):
    """Base of every error that gecnn raises on purpose."""


class InputError(GecnnError):
    """A file or text that cannot be read or written."""


class OptionError(GecnnError, ValueError):
    """An argument or config value that gecnn cannot use."""


class CheckpointError(GecnnError):
    """A model folder that is missing, damaged or of a newer format."""


class CorpusError(GecnnError):
    """A corpus that is missing or malformed."""


class LatticeError(GecnnError, ValueError):
    """A malformed lattice, or scores that do not fit it."""
