"""bcap: the exact, formally checked solver for budget-constrained auctions.

>>> import bcap
>>> auction = bcap.make_auction({"ann": 10, "bob": 6}, {"ann": {"north": 7, "south": 5}, "bob": {"south": 4}})
>>> result = bcap.solve(auction)
>>> result.revenue, result.allocation
(Fraction(11, 1), {('ann', 'north'): 1, ('bob', 'south'): 1})
"""

from importlib import import_module
from typing import TYPE_CHECKING

from bcap.installation import require_own_packages

require_own_packages()
import_module("reference.former_names").install()  # only now is it safe to import

__version__ = "0.1.0"

if TYPE_CHECKING:
    from bcap.api import *  # noqa: F403
else:
    # The API loads on first use, so that `bcap check` runs without any of the solver.
    def __getattr__(name: str) -> object:
        api = import_module("bcap.api")
        if name != "__all__" and name not in api.__all__:
            raise AttributeError(f"module 'bcap' has no attribute {name!r}")
        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*import_module("bcap.api").__all__, "__version__"]
