"""Rules that hand out items one at a time, and the classes in which they are guaranteed fair."""

from tempfair_core.rules.catalog import RULES, Rule
from tempfair_core.rules.diagnosis import Diagnosis, Finding, diagnose
from tempfair_core.rules.scaled import Certificate
from tempfair_core.rules.simulation import Simulation, Step, guaranteed_tef1, simulate

__all__ = [
    "RULES",
    "Certificate",
    "Diagnosis",
    "Finding",
    "Rule",
    "Simulation",
    "Step",
    "diagnose",
    "guaranteed_tef1",
    "simulate",
]
