"""Matplotlib's habits, in a real kernel."""

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from tools import notebooks
from tools.execution import execute

NEW = "fig, ax = new_figure(width=2, height=2)\n"
PICTURES = {
    "import matplotlib.pyplot as plt\nfrom powerlaw_q.display import *": 0,
    NEW + "fig": 1,
    NEW + "plt.show()": 1,
    NEW + "show(fig)\nplt.show()": 1,
    NEW + "ax.plot([1, 2]);": 0,
    "plt.show()": 0,
    "show(fig)": 1,
    "fig, ax = plt.subplots()\nshow(fig)": 1,
    "fig, ax = plt.subplots()": 1,
    "explore(lambda a: plt.subplots()[0], a=Slider('a', [1, 2]))": 1,
}


@pytest.mark.parametrize("mode", ["reader", "store"])
def test_each_figure_appears_once_and_only_when_asked(tmp_path, mode):
    notebook = new_notebook(cells=[new_code_cell(source) for source in PICTURES])
    execute(notebook, tmp_path, mode)
    counts = {cell.source: len(notebooks.outputs(cell, "image/png")) for cell in notebook.cells}
    assert counts == PICTURES
