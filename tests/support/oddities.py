"""Hypothesis strategies for what nobody meant to type."""

from hypothesis import strategies as st


def _strung(*pieces, most):
    return st.lists(st.sampled_from(pieces), max_size=most).map("".join)


_AWKWARD = ["", " ", "\x00", "\ud800", "a\nb", "\u202e", "İß", "²", "٣", "%_\\", "=1+1", "<b>", "x" * 3000, "H-1", "id"]
_EXTREME = ["0", "1", "-0", "1e-400", "1e400", "1e-50", "1e49", "nan", "inf", "1/0", "9" * 5000, "1e" + "9" * 30]
_DEEP = [
    "(" * 3000 + "AFS" + ")" * 3000,
    "not " * 3000 + "AFS",
    "AFS or " * 2000 + "ASE",
    f"at least {'9' * 5000} of (AFS)",
]

TEXTS = st.sampled_from(_AWKWARD) | st.text(max_size=12)
NUMBERS = st.sampled_from(_EXTREME) | _strung(
    *"0119.,/%^-+ex×⁻³ '", "10", "e-", " in ", "RRF", "once", "year", " per ", "h", "²", "٣", "000", most=8
)
RULES = st.sampled_from(_DEEP) | _strung(
    *"(),'\"“”!&|¬∧ 02²\n",
    *(f"{word} " for word in ("AFS", "ASE", "LHD", "Major", "Minor", "'Water mist'", "fails", "works")),
    *(f"{word} " for word in ("and", "or", "not", "at least", "of", "at least 1 of (", "otherwise", "never")),
    most=10,
)
JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | TEXTS,
    lambda inner: (
        st.lists(inner, max_size=2)
        | st.dictionaries(st.sampled_from(["value", "tag", "name"]) | TEXTS, inner, max_size=2)
    ),
    max_leaves=3,
)


def places_in(node):
    """Each list or object inside some JSON, with each of its keys."""
    for key, inner in node.items() if isinstance(node, dict) else enumerate(node) if isinstance(node, list) else ():
        yield node, key
        yield from places_in(inner)
