"""Fault trees as Open-PSA text, and what Silroom makes of them."""

from app.exchange.fault_tree_import import import_fault_tree
from app.study.whole import Study


def event(name, value=0.1):
    expression = value if isinstance(value, str) else f'<float value="{value}"/>'
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def formula(kind, *arguments):
    """`kind` is an element, or the number of an `atleast`. An argument is a name, or XML."""
    tag, attribute = ("atleast", f' min="{kind}"') if isinstance(kind, int) else (kind, "")
    inside = "".join(part if part.startswith("<") else f'<event name="{part}"/>' for part in arguments)
    return f"<{tag}{attribute}>{inside}</{tag}>"


def gate(name, kind, *arguments):
    return f'<define-gate name="{name}">{formula(kind, *arguments)}</define-gate>'


def tree(*definitions, after=""):
    """Each definition is on a line of its own, from line 2."""
    lines = "\n".join(definitions)
    return f'<opsa-mef><define-fault-tree name="T">\n{lines}\n</define-fault-tree>{after}</opsa-mef>'.encode()


def analysed(content):
    [(case, result)] = Study.of(import_fault_tree(content, "tree.xml").project).results
    return case, result


def top_probability(content):
    return next(iter(analysed(content)[1].frequencies.values()))
