"""The conformance suite: checks by behaviour that a component keeps the contract of its kind.

It runs as `cams check`, and in a plugin's own tests:

    test_conformance = conformance_tests("extract:mine")
"""

from cams_core.testing.suite import Case, Outcome, conformance_cases, conformance_tests

__all__ = ["Case", "Outcome", "conformance_cases", "conformance_tests"]
