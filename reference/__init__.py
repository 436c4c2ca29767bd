"""The auction model and the exact algorithms. No float, no outside solver, no other package of bcap."""
