import re

from tests.support.files import ROOT


def test_only_one_listener_hears_keys():
    """A second listener would take keys behind the key map's back. Add a binding to static/js/key-map.js instead."""
    # A made-up event is no listener.
    mention = re.compile(r"""(?<!KeyboardEvent\()["'`]key(?:down|press)\b|\bonkey(?:down|press)\b""")
    files = [*(ROOT / "static/js").rglob("*.js"), *(ROOT / "templates").rglob("*.html")]
    found = [path.name for path in files for _ in mention.findall(path.read_text(encoding="utf-8"))]
    assert found == ["key-listener.js"]
