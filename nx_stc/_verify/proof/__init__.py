"""Replaying a proof that no tree is below the lower bound. docs/certificates.md has its rules."""
