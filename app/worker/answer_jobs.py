"""Answers a worksheet's questions: at once where that is quick, and otherwise in a job that the room shares."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from pydantic import BaseModel

from app.methods import registry
from app.methods.insight.model import Progress
from app.methods.insight.questions import QUESTIONS, Question, SolvedCase
from app.methods.method import Case
from app.store import jobs
from app.store.database import Database
from app.worker.jobs import Task


@dataclass(frozen=True)
class AnswerKey:
    """Equal to any other that must have the same answer."""

    subject: str
    question: Question = field(compare=False)
    solved_case: SolvedCase = field(compare=False)

    @classmethod
    def of(cls, question: Question, solved_case: SolvedCase) -> "AnswerKey":
        return cls(subject(question, solved_case.case, solved_case.draws), question, solved_case)


def subject(question: Question, case: Case[Any], draws: int) -> str:
    return f"{question.key} {draws} {registry.ENGINE_VERSION} {case.key}"


def reply(database: Database, project_id: str, asked: AnswerKey) -> tuple[BaseModel | None, jobs.Job | None]:
    """The answer if there is one yet, and the latest job for it if it takes one."""
    if quick := _quick_answer(asked):
        return quick, None
    with database.reading() as connection:
        job = jobs.about(connection, project_id, asked.subject)
        is_done = job is not None and job.status == "done"
        return asked.question.shape.model_validate_json(jobs.output(connection, job)) if job and is_done else None, job


@lru_cache(maxsize=32)
def _quick_answer(asked: AnswerKey) -> BaseModel | None:
    question, solved_case = asked.question, asked.solved_case
    return question.answer(solved_case, lambda done, words: None) if question.is_quick(solved_case) else None


def task(question: Question, case: Case[Any], draws: int) -> Task:
    function = f"{__name__}:{in_child.__name__}"
    return Task(question.title, function, lambda _: (question.key, case, draws), subject=subject(question, case, draws))


def in_child(key: str, case: Case[Any], draws: int, progress: Progress) -> bytes:
    return QUESTIONS[key].answer(SolvedCase(case, registry.evaluate(case), draws), progress).model_dump_json().encode()
