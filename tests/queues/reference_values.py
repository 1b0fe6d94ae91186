"""123 values computed with 50 digits or more, good to 11 (8 for `transient_mean`)."""

import json
from pathlib import Path

import powerlaw_q as pq

ROWS = json.loads(Path(__file__).with_suffix(".json").read_text())


def recompute(row):
    if row["law"] == "DampedBoxmaCohen":
        law = pq.Damped(pq.BoxmaCohen(), *row["args"])
    else:
        law = getattr(pq, row["law"])(*row["args"])
    if row["quantity"] == "gm1_one_minus_s":
        return pq.GM1(law, rho=row["rho"]).one_minus_s
    queue = pq.MG1(law, rho=row["rho"])
    return {
        "pmf": queue.number_in_system.pmf,
        "sf": queue.number_in_system.sf,
        "wait_sf": queue.waiting_time.sf,
        "loss": queue.loss_probability,
        "transient_mean": queue.transient_mean,
    }[row["quantity"]](row["at"])
