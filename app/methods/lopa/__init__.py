"""Layer of protection analysis, with the demand mode detected.

A. G. King, "SIL Determination and High Demand Mode".
"""

from app.methods.bow_tie_part import BowTiePart
from app.methods.lopa import insight
from app.methods.lopa.analysis import basis, evaluate
from app.methods.lopa.outcome import Lopa, LopaResult
from app.methods.method import Method

METHOD = Method(
    key="lopa",
    title="LOPA",
    purpose="For a preventive function: cause frequencies, less independent layers, against a tolerable frequency.",
    inputs=Lopa,
    result=LopaResult,
    evaluate=evaluate,
    basis=basis,
    uses_causes=True,
    in_bow_tie=lambda assessment, result: BowTiePart(is_continuous=assessment.mode == "continuous"),
    model=insight.model,
    reasons=insight.reasons,
)
