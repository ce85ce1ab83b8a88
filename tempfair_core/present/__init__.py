"""Figures, sentences, reports and exports, shared by the pages and the commands."""
