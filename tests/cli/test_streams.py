import io
import sys

import pytest

from app.cli import streams
from app.cli.main import cli
from tests.support.files import CASES


@pytest.fixture
def redirected(monkeypatch):
    """Streams as Windows gives them for a file or a pipe."""
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)

    def redirect(name, content=b""):
        monkeypatch.setattr(sys, name, stream := io.TextIOWrapper(io.BytesIO(content), "cp1252", write_through=True))
        return stream.buffer

    return redirect


def evaluate(file):
    with pytest.raises(SystemExit):
        cli(["evaluate", str(file)])


def test_redirected_output_is_utf8(redirected):
    output, errors = redirected("stdout"), redirected("stderr")
    evaluate(CASES / "state-analysis/tunnel.json")
    evaluate("Łódź 工厂.json")
    assert "PFD ≤ 2.09e-3  RRF ≥ 478" in output.getvalue().decode()
    assert errors.getvalue().decode().startswith("Łódź 工厂.json: ")


def test_what_a_chosen_encoding_lacks_is_spelled_out(redirected, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    output, errors = redirected("stdout"), redirected("stderr")
    evaluate(CASES / "state-analysis/tunnel.json")
    evaluate("Łódź.json")
    assert b"PFD <= 2.09e-3  RRF >= 478" in output.getvalue()
    assert errors.getvalue().decode("cp1252").startswith("\\u0141ód\\u017a.json: ")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252"])
def test_a_piped_password_is_read_as_it_was_written(redirected, encoding):
    redirected("stdin", "Größe für 5 €\r\n".encode(encoding))
    streams.configure()
    assert sys.stdin.readline() == "Größe für 5 €\n"
