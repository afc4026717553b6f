"""`--quick` leaves out the slow tests, for everyday work. A new test is in the quick run unless it is named here."""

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


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out browsers, PostgreSQL and other slow tests")


def pytest_ignore_collect(collection_path, config):
    if not (config.getoption("quick") and collection_path.is_file()):
        return None
    path = collection_path.relative_to(config.rootpath).as_posix()
    return True if path.startswith(SLOW) and path not in KEPT else None


def pytest_collection_modifyitems(config, items):
    if config.getoption("quick"):
        config.hook.pytest_deselected(items=[item for item in items if _is_slow(item)])
        items[:] = [item for item in items if not _is_slow(item)]


def _is_slow(item):
    """It tries hundreds of random inputs, or it needs PostgreSQL."""
    is_random = getattr(getattr(item, "function", None), "is_hypothesis_test", False)
    parameters = item.callspec.params if hasattr(item, "callspec") else {}
    return (
        is_random or "postgres" in getattr(item, "fixturenames", ()) or parameters.get("database_url") == "postgresql"
    )
