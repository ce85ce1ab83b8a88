"""Maximin shares after every round, and how an allocation stands against them (TMMS)."""
