"""The update rules: all that differs between them. ``rule.py`` says what one must supply."""

from fixmax.fixation.model.rules.death_birth import DeathBirth
from fixmax.fixation.model.rules.pairwise import BirthDeath, FitnessAtDeath, Link
from fixmax.fixation.model.rules.rule import Rule

DEFAULT_RULE: Rule = DeathBirth()
RULES = {rule.name: rule for rule in (DEFAULT_RULE, BirthDeath(), Link(), FitnessAtDeath())}
