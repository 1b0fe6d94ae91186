import pytest

from powerlaw_q.display import output


@pytest.fixture
def shown(monkeypatch):
    """The outputs that a notebook would receive."""
    bundles = []
    monkeypatch.setattr(output, "get_ipython", object)
    monkeypatch.setattr(output, "display", lambda bundle, raw: bundles.append(bundle))
    return bundles
