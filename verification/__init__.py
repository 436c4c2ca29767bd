"""Everything that checks the solver: the certificate checker, the monitor, lemmas, errata and oracles."""

from reference import former_names

former_names.install()
