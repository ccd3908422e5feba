"""Words and drawings. A result calls these functions, and they never import a result."""

from .. import released

__getattr__ = released.forward(__name__)
