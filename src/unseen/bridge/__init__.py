"""What the R package calls. It is not for other callers, and promises them nothing."""

from unseen.bridge.calls import ask

__all__ = ["ask"]
