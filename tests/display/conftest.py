import pytest

from powerlaw_q.display import _output


@pytest.fixture
def shown(monkeypatch):
    """The outputs that a notebook would receive."""
    bundles = []
    monkeypatch.setattr(_output, "get_ipython", object)
    monkeypatch.setattr(_output, "display", lambda bundle, raw: bundles.append(bundle))
    return bundles
