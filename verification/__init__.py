"""Everything that checks the solver: the certificate checker, the monitor, lemmas, errata and oracles."""
