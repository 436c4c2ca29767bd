"""Everything that checks the solver: the certificate checker, the monitor, lemmas, errata and oracles."""

from importlib.util import find_spec
from pathlib import Path

# The checker needs nothing of `reference`, which may be a user's own file here, and then must not run.
_spec = find_spec("reference")
if _spec and _spec.origin == str(Path(__file__).parent.with_name("reference") / "__init__.py"):
    from reference import former_names

    former_names.install()
