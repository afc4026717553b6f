"""Each calculation's docstring lets a safety engineer check it: equation, units, source and an example that runs."""

import doctest
import inspect

import pytest

from app.methods.registry import METHODS
from app.study.proof import prove
from app.study.solver import solve

CALCULATIONS = {key: method.evaluate for key, method in METHODS.items()} | {"solver": solve, "proof": prove}


@pytest.mark.parametrize("function", CALCULATIONS.values(), ids=CALCULATIONS)
def test_a_calculation_has_a_worked_example_that_runs(function):
    text = inspect.getdoc(function) or ""
    assert [part for part in ("Equation", "Units", "Source", "Example") if f"\n{part}" not in text] == []
    test = doctest.DocTestParser().get_doctest(text, dict(function.__globals__), function.__name__, None, None)
    assert any(f"{function.__name__}(" in example.source for example in test.examples)
    assert any(example.want for example in test.examples)
    assert doctest.DocTestRunner().run(test).failed == 0
