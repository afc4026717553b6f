"""SIL allocation for mitigation functions that share subsystems.

H. Jahanian, "SIL Allocation for Mitigation Safety Functions", arXiv:2506.02309, section 3.
"""

from app.methods.method import Method
from app.methods.state_analysis import batches, costs, explanation
from app.methods.state_analysis.analysis import basis, evaluate
from app.methods.state_analysis.inputs import StateAnalysis
from app.methods.state_analysis.outcome import StateResult

METHOD = Method(
    key="state-analysis",
    title="State analysis",
    purpose="For a mitigation function that shares subsystems with others. Sums every state of the system.",
    inputs=StateAnalysis,
    result=StateResult,
    evaluate=evaluate,
    basis=basis,
    uses_mitigation=True,
    views=(("/what-if", "What if", "Fail some subsystems"), ("/states", "States", "Every state, most frequent first")),
    model=batches.model,
    reasons=explanation.reasons,
    allocation=costs.allocation,
    explained=explanation.explained,
)
