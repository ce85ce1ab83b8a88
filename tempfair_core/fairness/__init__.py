"""Measuring fairness: the envy ledger, and the audit built on it."""
