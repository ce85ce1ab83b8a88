"""Start: what TempFair is, with an example in view."""

from pages.components import shell

shell.begin("TempFair")
