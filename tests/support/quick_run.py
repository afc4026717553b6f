"""Which tests `--quick` leaves out, and which need `--both-databases`. A test not named here always runs."""

SLOW = (
    "tests/browser",
    "tests/cli",
    "tests/faults",
    "tests/methods/insight/test_cheapest.py",
    "tests/methods/insight/test_models.py",
    "tests/releases",
    "tests/report",
    "tests/store/edits/test_twins.py",
    "tests/store/history/test_verification.py",
    "tests/store/review",
    "tests/study/test_properties.py",
    "tests/test_adding_a_kind.py",
    "tests/test_adding_a_method.py",
    "tests/test_packaging.py",
    "tests/web",
)
KEPT = (
    "tests/web/test_api.py",
    "tests/web/test_key_listener.py",
    "tests/web/test_pages.py",
    "tests/web/test_templates.py",
)
# These test rules above the one write path, which tests/store/test_changes.py tests on both databases.
SQLITE_IS_ENOUGH = (
    "tests/store/edits/test_accept_edit.py",
    "tests/store/edits/test_adopt_edit.py",
    "tests/store/edits/test_credit_edits.py",
    "tests/store/edits/test_lopa_day.py",
    "tests/store/edits/test_system_edits.py",
    "tests/store/edits/test_twins.py",
    "tests/store/test_options.py",
)


def pytest_addoption(parser):
    parser.addoption("--both-databases", action="store_true", help="repeat the tests of edit rules on PostgreSQL")
    parser.addoption("--quick", action="store_true", help="leave out browsers, PostgreSQL and other slow tests")


def pytest_ignore_collect(collection_path, config):
    if not (config.getoption("quick") and collection_path.is_file()):
        return None
    path = collection_path.relative_to(config.rootpath).as_posix()
    return True if path.startswith(SLOW) and path not in KEPT else None


def pytest_collection_modifyitems(config, items):
    config.hook.pytest_deselected(items=[item for item in items if _is_left_out(item, config)])
    items[:] = [item for item in items if not _is_left_out(item, config)]


def _is_left_out(item, config):
    if config.getoption("quick"):
        is_random = getattr(getattr(item, "function", None), "is_hypothesis_test", False)
        return is_random or _needs_postgres(item)
    return item.nodeid.startswith(SQLITE_IS_ENOUGH) and _needs_postgres(item) and not config.getoption("both_databases")


def _needs_postgres(item):
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return "postgres" in getattr(item, "fixturenames", ()) or parameters.get("database_url") == "postgresql"
