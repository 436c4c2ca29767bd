"""What `solve`, `certify` and `check` return."""

from bcap.outcome import Outcome
from bcap.views.summary import summary


class Result(Outcome):
    """An outcome that shows itself: as the summary, and in a notebook as a table."""

    def __repr__(self) -> str:
        return summary(self)

    def _repr_html_(self) -> str:
        from bcap.views.report import notebook_html

        return notebook_html(self)
