"""Keeps the modules of release 0.1.0 importable under the names that they had then."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "cli.converting": "cli.conversion",
    "cli.printing": "cli.result_text",
    "cli.serving": "cli.serve_command",
    "exchange.report": "report",
    "exchange.report.blocks": "report.blocks",
    "exchange.report.brief": "report.report_inputs",
    "exchange.report.closing": "report.last_chapters",
    "exchange.report.f_matrix": "report.f_matrix",
    "exchange.report.insight": "report.insight",
    "exchange.report.lettering": "report.glyphs",
    "exchange.report.making": "report.report_job",
    "exchange.report.opening": "report.first_chapters",
    "exchange.report.sections": "report.sections",
    "exchange.report.sections.alarp": "report.sections.alarp",
    "exchange.report.sections.expected_failure": "report.sections.expected_failure",
    "exchange.report.sections.game": "report.sections.game",
    "exchange.report.sections.lopa": "report.sections.lopa",
    "exchange.report.sections.mem": "report.sections.mem",
    "exchange.report.sections.risk_graph": "report.sections.risk_graph",
    "exchange.report.sections.risk_matrix": "report.sections.risk_matrix",
    "exchange.report.sections.state_analysis": "report.sections.state_analysis",
    "exchange.report.sifs": "report.sifs",
    "exchange.report.typesetting": "report.pdf_writer",
    "methods.state_analysis.costing": "methods.state_analysis.costs",
    "methods.state_analysis.explaining": "methods.state_analysis.explanation",
    "methods.state_analysis.ordering": "methods.state_analysis.variable_order",
    "store.accepting": "store.edits.accept_edit",
    "store.accounts": "store.people.accounts",
    "store.adopting": "store.edits.adopt_edit",
    "store.assessing": "store.edits.assess_edits",
    "store.backup_file": "store.database.backup_file",
    "store.backups": "store.database.backups",
    "store.comparing": "store.history.comparisons",
    "store.credentials": "store.people.credentials",
    "store.crediting": "store.edits.credit_edits",
    "store.draft": "store.edits.draft",
    "store.first_account": "store.people.first_account",
    "store.integrity": "store.edits.integrity",
    "store.listings": "store.queries.listings",
    "store.members": "store.people.members",
    "store.minuting": "store.edits.note_edits",
    "store.patches": "store.history.patches",
    "store.path_edits": "store.edits.path_edits",
    "store.presence": "store.people.presence",
    "store.registers": "store.edits.registers",
    "store.renaming": "store.edits.name_changes",
    "store.reports": "store.review.reports",
    "store.restoring": "store.edits.restore_edit",
    "store.revisions": "store.review.revisions",
    "store.saving": "store.database.item_rows",
    "store.schema": "store.database.schema",
    "store.searching": "store.queries.text_search",
    "store.snapshots": "store.history.snapshots",
    "store.tables": "store.database.tables",
    "store.targets": "store.queries.targets",
    "store.team": "store.people.team",
    "store.trail": "store.history.trail",
    "store.undo": "store.history.undo",
    "store.verifying": "store.history.verification",
    "store.words": "store.edits.words",
    "web.doorman": "web.access_cache",
    "web.pages.jumping": "web.pages.go_to",
    "web.pages.signing_in": "web.pages.sign_in",
    "worker.answering": "worker.answer_jobs",
    "worker.freezing": "worker.frozen_versions",
}


class MovedModules(MetaPathFinder, Loader):
    """It must be asked first: under a moved package, Python's own finder would load a second copy of a module."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name.startswith("app.") and name.removeprefix("app.") in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(f"app.{MOVED[module.__name__.removeprefix('app.')]}")
