"""Answers a worksheet's questions: at once where that is quick, and otherwise in a job that the room shares."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from pydantic import BaseModel

from app.methods import registry
from app.methods.insight.model import Progress
from app.methods.insight.questions import QUESTIONS, Asking, Question
from app.methods.method import Case
from app.store import jobs
from app.store.database import Database
from app.worker.jobs import Task


@dataclass(frozen=True)
class Asked:
    """Equal to any other that must have the same answer."""

    subject: str
    question: Question = field(compare=False)
    asking: Asking = field(compare=False)

    @classmethod
    def of(cls, question: Question, asking: Asking) -> "Asked":
        return cls(subject(question, asking.case, asking.draws), question, asking)


def subject(question: Question, case: Case[Any], draws: int) -> str:
    return f"{question.key} {draws} {registry.ENGINE_VERSION} {case.key}"


def reply(database: Database, project_id: str, asked: Asked) -> tuple[BaseModel | None, jobs.Job | None]:
    """The answer if there is one yet, and the latest job for it if it takes one."""
    if quick := _quick_answer(asked):
        return quick, None
    with database.reading() as connection:
        job = jobs.about(connection, project_id, asked.subject)
        is_done = job is not None and job.status == "done"
        return asked.question.shape.model_validate_json(jobs.output(connection, job)) if job and is_done else None, job


@lru_cache(maxsize=32)
def _quick_answer(asked: Asked) -> BaseModel | None:
    question, asking = asked.question, asked.asking
    return question.answer(asking, lambda done, words: None) if question.is_quick(asking) else None


def task(question: Question, case: Case[Any], draws: int) -> Task:
    function = f"{__name__}:{in_child.__name__}"
    return Task(question.title, function, lambda _: (question.key, case, draws), subject=subject(question, case, draws))


def in_child(key: str, case: Case[Any], draws: int, progress: Progress) -> bytes:
    return QUESTIONS[key].answer(Asking(case, registry.evaluate(case), draws), progress).model_dump_json().encode()
