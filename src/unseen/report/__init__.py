"""Results as tables and as one page."""

from unseen.report.page import write_report

__all__ = ["write_report"]
