"""How long `read_samples` and `fit_tail` take on ten million rows."""

import gzip
import tempfile
import time
from pathlib import Path

import numpy as np

import powerlaw_q as pq

ROWS = 10**7
BLOCK = 10**5

# Each form: header, a function from a size to its row, encoding, and how to open the file.
FORMS = {
    "one column": ("bytes", str, "utf-8", open),
    "three columns": ("time,status,bytes", "807256800,200,{}".format, "utf-8", open),
    "three columns, gzipped": ("time,status,bytes", "807256800,200,{}".format, "utf-8", gzip.open),
    "quoted thousands": ("status,bytes", '200,"{:,}"'.format, "utf-8", open),
    "UTF-16, decimal commas": ("status;bytes", "200;{},0".format, "utf-16", open),
}


def reading_seconds(form="three columns", rows=ROWS):
    """Return the CPU time to read `rows` rows saved in one of `FORMS`."""
    header, spell, encoding, opener = FORMS[form]
    sizes = (100 * pq.Pareto(1.2).rvs(min(rows, BLOCK), random_state=1)).astype(int)
    lines = [spell(size) + "\n" for size in sizes.tolist()]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "sizes")
        with opener(path, "wt", encoding=encoding) as file:
            file.write(header + "\n")
            for done in range(0, rows, BLOCK):
                file.write("".join(lines[: rows - done]))
        start = time.process_time()
        samples = pq.read_samples(path, column="bytes")
        seconds = time.process_time() - start
    np.testing.assert_array_equal(samples, np.resize(sizes, rows))
    return seconds


def fitting_seconds(rows=ROWS):
    """Return the CPU time to fit a tail to `rows` samples, interval included."""
    samples = pq.Lomax(1.5).rvs(rows, random_state=1)
    start = time.process_time()
    pq.fit_tail(samples)
    return time.process_time() - start
