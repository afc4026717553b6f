"""Reads the rule language. An error says which characters are at fault and what was expected."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from lark import Lark, Token, Tree, UnexpectedToken

from app.methods.state_analysis.conditions import NEVER, OTHERWISE, AtLeast, Condition, EndedIn, Not, Works
from app.model.rule_words import Word, words, written
from app.model.text import closest, fold, unknown_message

MAX_NESTING = 50

_GRAMMAR = """
    ?start: any
    ?any: all (OR all)*
    ?all: factor (AND factor)*
    ?factor: NOT factor -> negation
        | OPEN any CLOSE -> brackets
        | AT_LEAST OPEN any (COMMA any)* CLOSE -> at_least
        | NAME (WORKS | FAILS)? -> name
        | OTHERWISE -> otherwise
        | NEVER -> never
    %declare OR AND NOT OPEN CLOSE COMMA AT_LEAST NAME WORKS FAILS OTHERWISE NEVER
"""


class RuleError(Exception):
    def __init__(self, message: str, start: int, end: int) -> None:
        super().__init__(message)
        self.message, self.start, self.end = message, start, end


class Circumstance(NamedTuple):
    """A branch or a size."""

    noun: str
    tag: str
    holds: Condition


@dataclass(frozen=True)
class Vocabulary:
    """The names that one rule may use."""

    functions: tuple[str, ...]
    subsystems: tuple[str, ...]
    severities: tuple[str, ...]
    earlier_severities: tuple[str, ...]
    circumstances: tuple[Circumstance, ...] = ()
    key_prefix: str = ""
    """What makes a severity of the rule's category the key of an end."""


@lru_cache(maxsize=1024)
def read_rule(text: str, vocabulary: Vocabulary) -> Condition:
    """The condition in `text`, or a RuleError.

    >>> read_rule("ASE fails", Vocabulary(("AFS", "ASE"), (), (), ()))
    Not(operand=Works(function=1))
    """
    return _Reader(vocabulary).condition(_parse(text), 0)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic")


def _parse(text: str) -> Tree[Token]:
    found = words(text)
    if not found:
        raise RuleError("the condition is blank; type one, such as “A fails and B fails”.", 0, len(text))
    parser = _parser().parse_interactive()
    for index, word in enumerate(found):
        try:
            parser.feed_token(Token(word.kind, word.text, word.start, end_pos=word.end))
        except UnexpectedToken:
            raise _unexpected(found[:index], word) from None
    try:
        tree: Tree[Token] = parser.feed_eof()
    except UnexpectedToken:
        raise _unfinished(found) from None
    return tree


def _unexpected(before: tuple[Word, ...], word: Word) -> RuleError:
    last = before[-1] if before else None
    if word.kind == "STRAY_QUOTE":
        message = "this quote is never closed."
    elif last and (last.kind == "AT_LEAST" or (fold(last.text), fold(word.text)) == ("at", "least")):
        return RuleError("write it as “at least 2 of (A fails, B fails, C fails)”.", last.start, word.end)
    elif last is None or last.kind in ("AND", "OR", "NOT", "OPEN", "COMMA"):
        message = f"a function's tag is needed here, not “{word.text}”."
    elif word.kind == "CLOSE":
        message = "this bracket was never opened."
    elif word.kind == "COMMA":
        message = "a comma belongs inside “at least … of (…)”; here, use “and” or “or”."
    elif word.kind in ("WORKS", "FAILS"):
        message = f"“{word.text}” goes straight after one function's tag."
    elif meant := closest(word.text, ("works", "fails", "and", "or") if last.kind == "NAME" else ("and", "or")):
        message = f"“{word.text}” is not understood; did you mean “{meant}”?"
    else:
        message = f"“and” or “or” is missing before “{word.text}”. A name with spaces needs quotes."
    return RuleError(message, word.start, word.end)


def _unfinished(found: tuple[Word, ...]) -> RuleError:
    opened: list[Word] = []
    for word in found:
        if word.kind == "OPEN":
            opened.append(word)
        elif word.kind == "CLOSE":
            opened.pop()
    last = found[-1]
    if opened and last.kind not in ("AND", "OR", "NOT", "COMMA", "AT_LEAST"):
        return RuleError("this bracket is never closed.", opened[-1].start, opened[-1].end)
    return RuleError(f"something must follow “{last.text}”.", last.start, last.end)


def _error_at(token: Token, message: str) -> RuleError:
    return RuleError(message, token.start_pos or 0, token.end_pos or 0)


class _Reader:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.functions = {fold(tag): index for index, tag in enumerate(vocabulary.functions)}
        self.earlier = {fold(name): name for name in vocabulary.earlier_severities}
        self.circumstances = {fold(row.tag): row for row in vocabulary.circumstances}

    def condition(self, tree: Tree[Token], depth: int) -> Condition:
        tokens = [child for child in tree.children if isinstance(child, Token)]
        if depth > MAX_NESTING:
            raise _error_at(tokens[0], f"this is nested more than {MAX_NESTING} deep.")
        operands = tuple(self.condition(child, depth + 1) for child in tree.children if isinstance(child, Tree))
        match tree.data:
            case "any":
                return AtLeast(1, operands)
            case "all":
                return AtLeast(len(operands), operands)
            case "negation":
                return Not(operands[0])
            case "brackets":
                return operands[0]
            case "at_least":
                count = int(re.sub("[^0-9]", "", tokens[0]))
                if not 1 <= count <= len(operands):
                    raise _error_at(tokens[0], f"the count must be from 1 to {len(operands)}, the number listed.")
                return AtLeast(count, operands)
            case "name":
                return self.name(*tokens)
        return OTHERWISE if tree.data == "otherwise" else NEVER

    def name(self, name: Token, state: Token | None = None) -> Condition:
        key = fold(name)
        if key in self.functions:
            if state is None and key in self.earlier:
                raise _error_at(name, f"{name} is both a function and a severity; add “works” or rename one.")
            works = Works(self.functions[key])
            return Not(works) if state and state.type == "FAILS" else works
        if circumstance := self.circumstances.get(key):
            if key in self.earlier:
                raise _error_at(name, f"{name} is both a {circumstance.noun} and a severity; rename one.")
            if state:
                tag = written(circumstance.tag)
                raise _error_at(state, f"{name} is a {circumstance.noun}, so write “{tag}” or “not {tag}”.")
            return circumstance.holds
        if key in self.earlier:
            if state:
                raise _error_at(state, f"{name} is a severity, so it neither works nor fails.")
            return EndedIn(self.vocabulary.key_prefix + self.earlier[key])
        if key in map(fold, self.vocabulary.severities):
            raise _error_at(name, f"no earlier rule leads to {name}, so it cannot be used here.")
        if key in map(fold, self.vocabulary.subsystems):
            raise _error_at(name, f"{name} is a subsystem, and rules speak of functions.")
        tags = (*self.vocabulary.functions, *(row.tag for row in self.circumstances.values()), *self.earlier.values())
        known = [*map(written, tags), "otherwise", "never"]
        raise _error_at(name, unknown_message("function", name, known))
