import pytest

from app.exchange.project_file import read_project
from app.methods import registry
from app.model.problems import InvalidInputError
from app.store import projects
from app.store.errors import ForbiddenError, RefusedError
from app.store.items import Items
from app.store.queries import listings
from app.worker.recompute import catch_up
from app.worker.results import Results
from tests.support.files import case_file, project_of
from tests.support.study import Study

CODE = "operator-credit-too-high"


@pytest.fixture
def study(database):
    return Study(database, project_of(case_file("insight/lopa-over-credited")))


def found(study, code=CODE):
    catch_up(study.database, Results(), study.id)
    with study.database.reading() as connection:
        [status] = listings.statuses(Items(connection, study.id), projects.heading(connection, study.id))
    return [finding for _, finding in status.findings if finding.code == code]


def accept(study, code=CODE, **more):
    fields = {"basis": found(study, code)[0].basis, "reason": "Two operators, drilled monthly."} | more
    return study.do("accept", assessment=study.path("assessment/A-1")[1], **fields)


def test_an_acceptance_holds_until_its_own_inputs_change(study):
    accept(study)
    study.set("layer/PIC/pfd/value", "0.1")
    study.set("layer/ALARM/name", "High pressure alarm")
    study.set("layer/ALARM/pfd/value", "1%")
    assert found(study)[0].accepted.by == "Facilitator"
    study.set("layer/ALARM/pfd/value", "0.0100001")
    assert (found(study)[0].accepted, found(study)[0].lapsed.reason) == (None, "Two operators, drilled monthly.")
    accept(study, reason="Still so.")
    assert [acceptance.reason for acceptance in study.project.assessments[0].accepted] == ["Still so."]
    accept(study, withdraw=True)
    assert (found(study)[0].accepted, found(study)[0].lapsed) == (None, None)
    study.assert_trail_rebuilds_it()


def test_it_survives_export_but_is_not_copied(study):
    accept(study)
    [(_, result)] = registry.evaluate_all(read_project(study.file))
    assert [finding.code for finding in result.findings if finding.accepted] == [CODE]
    study.do("duplicate", "hazard/H-1")
    assert [bool(finding.accepted) for finding in found(study)] == [True, False]


def test_it_takes_a_facilitator_a_reason_and_the_finding_that_was_seen(study):
    with pytest.raises(ForbiddenError):
        accept(study, user=study.join("Scribe", "scribe"))
    with pytest.raises(InvalidInputError, match="Write down why"):
        accept(study, reason=" ")
    seen = found(study)[0].basis
    study.set("layer/ALARM/pfd/value", "1e-3")
    with pytest.raises(RefusedError, match="just changed"):
        accept(study, basis=seen)
    with pytest.raises(InvalidInputError, match="cannot be edited"):
        study.do("add", "assessment/A-1/accepted", values={"code": CODE, "basis": seen, "reason": "Forged"})


def test_the_total_demand_can_be_accepted_and_lapses_with_the_other_hazard(study):
    study.set("hazard/H-1/causes/1/frequency/value", "0.6")
    study.do("set", "layer/PIC/acts", value="after")
    study.do("set", "layer/ALARM/acts", value="after")
    study.do("duplicate", "hazard/H-1")
    accept(study, "total-demand-high")
    assert [bool(finding.accepted) for finding in found(study, "total-demand-high")] == [True, False]
    study.set("hazard/H-2/causes/1/frequency/value", "0.7")
    assert found(study, "total-demand-high")[0].lapsed
