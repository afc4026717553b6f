import re

from tests.support.study import Study


def test_a_browser_keeps_a_script_only_under_the_hash_of_this_version(sqlite_site):
    client = sqlite_site.client(Study.of_example(sqlite_site.database, "road-tunnel").user)
    address = re.search(r'src="(/static/v-\w+/js/theme.js)"', client.get("/").text)[1]
    kept = client.get(address)
    assert "immutable" in kept.headers["cache-control"]
    for other in ("/static/js/theme.js", "/static/v-older/js/theme.js"):
        answer = client.get(other)
        assert (answer.text, answer.headers["cache-control"]) == (kept.text, "no-cache")
    assert client.get(address.replace("theme", "missing")).headers["cache-control"] == "no-cache"
