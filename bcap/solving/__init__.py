"""The pipeline from an auction to a checked certificate, and its clock."""

METHODS = ("paper", "chord", "shmoys-tardos", "best", "optimal")
