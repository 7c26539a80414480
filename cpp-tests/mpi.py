"""Runs the MPI example on two ranks, and on one: mpi.py MPIEXEC HOST."""

import os
import subprocess
import sys
from pathlib import Path

MODEL = Path(__file__).resolve().parents[1] / "tests/common/ridge.pm"
# For Open MPI. Other libraries ignore these.
SETTINGS = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_plm_rsh_agent": "false",
}


def answers(goal, bound, *number):
    question = [goal, str(MODEL), f"P{bound} [F s=4]", "*=0:1", *number]
    for ranks in (1, 2):
        command = [sys.argv[1], "-n", str(ranks), sys.argv[2], *question]
        text = subprocess.check_output(command, text=True, env=os.environ | SETTINGS)
        found = dict(line.split() for line in text.splitlines())
        found = {key: it if key == "verdict" else float(it) for key, it in found.items()}
        is_shared = ranks == 1 or found["shares_of_other_ranks"] or found["verdict"] == "violated"
        assert found["done"] and is_shared, found
        yield found


for found in answers("verify", "<=0.0625000001"):
    assert found["verdict"] == "holds", found
for found in answers("verify", "<1/16"):
    assert found["verdict"] == "violated", found
for found in answers("max", "=?", "1e-9"):
    assert found["lower"] <= 1 / 16 <= found["upper"] <= found["lower"] * (1 + 1e-9), found
# The bound fails where 1/2 < p*p + q < 3/2.
VIOLATED = 1 - (2**0.5 / 6) - (2**0.5 - 1) / 6
for found in answers("partition", "<=9/256", "0.9999"):
    assert found["violated"] <= VIOLATED <= 1 - found["holds"] <= found["violated"] + 1e-4, found
