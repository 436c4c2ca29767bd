"""The auction model and the exact algorithms. No float, no outside solver, no other package of bcap."""

from reference import former_names

former_names.install()
