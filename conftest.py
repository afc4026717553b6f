from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

pytest_plugins = [
    "tests.support.databases",
    "tests.support.serving",
    "tests.support.browsing",
    "tests.support.other_browsers",
    "tests.support.processes",
    "tests.support.clusters",
    "tests.support.next_release",
    "tests.support.quick_run",
]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
# Hypothesis also draws literals from whatever modules are loaded, so its examples would depend on the tests' order.
providers._get_local_constants = lambda: providers._local_constants
