"""Audit: was it fair after every round?"""

from pages.components import shell

shell.begin("Audit")
