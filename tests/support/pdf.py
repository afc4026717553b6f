"""Reads a PDF back with poppler."""

import subprocess

from tests.support.tools import program


def poppler(tool, pdf, *flags):
    command = [program(tool), *flags, "-", *(["-"] if tool == "pdftotext" else [])]
    return subprocess.run(command, input=pdf, capture_output=True, check=True).stdout.decode()


def pages_of(pdf):
    """Each page's text, on one line."""
    return [" ".join(page.replace("\u200b", "").split()) for page in poppler("pdftotext", pdf, "-raw").split("\f")[:-1]]
