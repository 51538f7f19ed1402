"""Replaying a proof that no tree is below the lower bound. docs/proofs/ has its rules.

Each module states the invariant that its steps keep. tests/support/checker/beliefs.py says the same
in code, and confirms it by brute force after each step of random proofs.
"""
