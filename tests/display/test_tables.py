import numpy as np
import pytest

from powerlaw_q.display import table


def test_numbers_are_formatted_and_text_is_escaped(shown):
    table(["$n$", "p", "note"], [(np.int64(10**6), 1 / 3, "a<b"), (2, None, "`x`")], caption="T")
    (bundle,) = shown
    assert bundle["text/plain"] == "T\n$n$ | p | note\n1,000,000 | 0.3333 | a<b\n2 |  | `x`"
    for part in r"\(n\)", 'text-align:right">0.3333', 'text-align:left">a&lt;b', "<code>x</code>":
        assert part in bundle["text/html"]


def test_each_column_may_have_its_format(shown):
    table(["n", "p", "law"], [(1000, 0.25, "Pareto")], fmt=[".0e", ".0%", ""])
    assert shown[0]["text/plain"].endswith("1e+03 | 25% | Pareto")


def test_a_ragged_row_is_refused():
    with pytest.raises(ValueError, match="a row has 1 entries for 2 columns"):
        table(["a", "b"], [(1, 2), (3,)])
