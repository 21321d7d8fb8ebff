"""spopt's PCenter on the points given as JSON, which are also its candidate sites. It runs in a venv of its own."""

import json
import sys
import time

import numpy as np
import pulp
from spopt.locate import PCenter

points, count = np.array(json.loads(sys.argv[1])), int(sys.argv[2])
start = time.perf_counter()
model = PCenter.from_cost_matrix(np.abs(points[:, None] - points).sum(axis=2), p_facilities=count)
model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
print(json.dumps([time.perf_counter() - start, model.problem.objective.value()]))
