"""spopt on a table of costs, in a venv of its own. Usage: spopt_run.py FILE.npz, with costs and count; for its
PMedian also people and perhaps capacity, and for its MCLP people and limit."""

import json
import sys
import time

import numpy as np
import pulp
from spopt.locate import MCLP, PCenter, PMedian

given = np.load(sys.argv[1])
costs, count = given["costs"], int(given["count"])
start = time.perf_counter()
if "limit" in given:
    model = MCLP.from_cost_matrix(costs, given["people"], float(given["limit"]), p_facilities=count)
elif "people" in given:
    room = np.full(costs.shape[1], given["capacity"]) if "capacity" in given else None
    model = PMedian.from_cost_matrix(costs, given["people"], p_facilities=count, facility_capacities=room)
else:
    model = PCenter.from_cost_matrix(costs, p_facilities=count)
model.solve(pulp.PULP_CBC_CMD(msg=False), results=False)
print(json.dumps([time.perf_counter() - start, model.problem.objective.value()]))
