"""The one thing that pyproject.toml cannot say: find the packages, and also put examples/ inside bcap."""

from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["bcap*", "reductions*", "reference*", "verification*"]), "bcap.examples"],
    package_dir={"bcap.examples": "examples"},
)
