import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import TypeAdapter

from app.methods.state_analysis.rules import RuleError, Vocabulary, read_rule
from app.model.rule_words import renamed
from app.model.text import Tag

NAMES = Vocabulary(("AFS", "ASE", "EE", "Water mist", "SIF-1", "OR"), ("LHD",), ("Major", "Minor"), ("Major",))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("AFS or ASE and EE", "AFS or (ASE and EE)"),
        ("not AFS and ASE", "(not AFS) and ASE"),
        ("AFS FAILS And ase Works", "¬AFS ∧ ASE"),
        ("!AFS&ASE|EE", "AFS fails and ASE works or EE"),
        ("'Water mist' fails or “OR”", 'not "Water mist" or "OR" works'),
        ("AT LEAST 1 OF(SIF-1,EE)", "SIF-1 or EE"),
    ],
)
def test_two_spellings_mean_the_same(one, other):
    assert read_rule(one, NAMES) == read_rule(other, NAMES)


@pytest.mark.parametrize(
    ("text", "underlined", "message"),
    [
        ("EE fails and ASF fails", "ASF", "no function ASF; did you mean AFS?"),
        ("LHD fails", "LHD", "is a subsystem"),
        ("not Minor", "Minor", "no earlier rule"),
        ("Major fails", "fails", "is a severity"),
        ("AFS fials", "fials", "did you mean “fails”"),
        ("AFS fails ASE fails", "ASE", "“and” or “or” is missing"),
        ("AFS fails and", "and", "something must follow"),
        ("AFS and or EE", "or", "a function's tag is needed"),
        ("EE and (AFS or ASE", "(", "never closed"),
        ("AFS)", ")", "never opened"),
        ('"Water mist fails', '"', "quote is never closed"),
        ("at least 3 of (AFS, EE)", "at least 3 of", "from 1 to 2"),
        ("at least two of (AFS, EE)", "at least", "write it as"),
        ("otherwize", "otherwize", "did you mean otherwise"),
        ("", "", "blank"),
        ("(" * 3000 + "EE" + ")" * 3000, "(", "nested more than 50"),
        ("!" * 3000 + "EE", "!", "nested more than 50"),
    ],
    ids=lambda text: text[:20],
)
def test_an_error_is_underlined_where_it_is(text, underlined, message):
    with pytest.raises(RuleError) as caught:
        read_rule(text, NAMES)
    assert text[caught.value.start : caught.value.end] == underlined
    assert message in caught.value.message


@given(
    st.lists(st.sampled_from([*"(),\"'!&", "AFS", "Major", "and", "not", "fails", "at least 1 of", "x"])).map(" ".join)
)
def test_any_text_is_read_or_refused_at_a_place_in_it(text):
    try:
        read_rule(text, NAMES)
    except RuleError as error:
        start, end = error.start, error.end
    else:
        return
    assert 0 <= start <= end <= len(text)


@given(st.text(" aOR\"'(&“”-1é", min_size=1, max_size=6).filter(str.strip))
def test_a_rule_means_the_same_after_any_rename(typed):
    tag, rule = TypeAdapter(Tag).validate_python(typed), 'not"ASE"fails and (ase|ASE2)'
    after = read_rule(renamed(rule, "ASE", tag), Vocabulary((tag, "ASE2"), (), (), ()))
    assert after == read_rule(rule, Vocabulary(("ASE", "ASE2"), (), (), ()))
