"""Figures, tables and the report page."""

from fixmax.reporting.backend import survive_a_missing_backend

survive_a_missing_backend()  # here, since it must come before any of these modules imports matplotlib
