"""Fixed facilities that can be full, with rows split: the flows and the transport problem."""

import numpy as np
import pytest
from capacity_oracle import drawn_case, optimum

from rectilinear_minimax.core.plans import Clock
from rectilinear_minimax.core.plans.capacity.flows import least_limit, least_unplaced
from rectilinear_minimax.core.plans.capacity.problem import CapacityProblem
from rectilinear_minimax.core.plans.capacity.transport import transport
from rectilinear_minimax.core.support.feedback import Feedback


@pytest.mark.parametrize("is_short", [True, False], ids=["too little room", "enough"])
@pytest.mark.parametrize("seed", range(10))
def test_against_a_linear_programme(seed, is_short):
    case = drawn_case(seed, True, is_short)
    case = case._replace(
        costs=np.where(case.capacity > 0, case.costs, np.inf), is_optional=np.zeros_like(case.is_optional), count=0
    )
    problem, clock, noise = CapacityProblem(*case), Clock(60, Feedback()), 1e-7 * case.people.sum()
    unplaced, worst, total = optimum(case, worst_first=False)
    plan = transport(problem, problem.fixed, np.inf, clock).plan
    assert [least_unplaced(problem), plan.unplaced] == pytest.approx([unplaced] * 2, abs=noise)
    assert least_limit(problem, unplaced + noise, clock) == worst
    assert plan.total == pytest.approx(total, rel=1e-6)
