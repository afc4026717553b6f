"""The chapters before the SIFs, one to a module."""

from app.report.first_chapters.document_control import control
from app.report.first_chapters.method_accounts import methods
from app.report.first_chapters.risk_criteria import criteria
from app.report.first_chapters.scope_and_team import scope
from app.report.first_chapters.study_summary import summary

__all__ = ["control", "criteria", "methods", "scope", "summary"]
