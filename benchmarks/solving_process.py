"""Solves designs on request, with whichever version of pistonfem is first on the path.

Each line of the input is a request in JSON, and each line of the output its answer.
"""

import json
import sys
import time

from forgetting import forget

from fem import solve
from geometries import load_design

for line in sys.stdin:
    request = json.loads(line)
    design = load_design(request["path"], request["changes"])
    now = time.process_time if request["processor_time"] else time.perf_counter
    forget()
    start = now()
    solution = solve(design, request["accuracy"])
    seconds = now() - start
    print(json.dumps({"seconds": seconds, "lambdas": [point.lambda_ for point in solution.points]}), flush=True)
