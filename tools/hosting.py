"""Where the book is published, as far as the build has been told."""

import argparse
import dataclasses
import json
import os
import re
from typing import Self
from urllib.parse import quote, urlsplit

from powerlaw_q import __version__

VARIABLE = "POWERLAW_Q_HOSTING"
WHEEL = f"powerlaw_q-{__version__}-py3-none-any.whl"


@dataclasses.dataclass(frozen=True)
class Hosting:
    """The site's address, which ends in a slash, and its repository. Neither is ever guessed."""

    address: str | None = None
    repository: str | None = None
    branch: str = "main"
    colab_branch: str | None = None

    @property
    def wheel(self) -> str | None:
        return self.address and self.address + WHEEL

    def launchers(self, notebook: str) -> dict[str, str]:
        """Return each service that can open a notebook of the repository, with its link."""
        if self.repository is None:
            return {}
        lab = f"{quote(self.branch, safe='')}?urlpath=lab/tree/{notebook}"
        if github := re.fullmatch(r"https://github\.com/([^/]+/[^/]+)", self.repository):
            file = f"{github[1]}/blob/{self.colab_branch or self.branch}/{notebook}"
            return {
                "Colab": f"https://colab.research.google.com/github/{file}",
                "Binder": f"https://mybinder.org/v2/gh/{github[1]}/{lab}",
            }
        # Colab opens notebooks from GitHub alone.
        return {"Binder": f"https://mybinder.org/v2/git/{quote(self.repository, safe='')}/{lab}"}

    def as_environment(self) -> dict[str, str]:
        """Return the variable that carries this to Sphinx, which runs in another process."""
        return {VARIABLE: json.dumps(dataclasses.asdict(self))}

    @classmethod
    def from_environment(cls) -> Self | None:
        """Return None in a plain build of the book."""
        return cls(**json.loads(os.environ[VARIABLE])) if VARIABLE in os.environ else None


def site_address(text: str) -> str:
    """Read the address of a site from the command line."""
    parts = urlsplit(text)
    if (
        parts.scheme not in ("http", "https")
        or not parts.hostname
        or re.search(r"[\s?#@\"']", text)
    ):
        raise argparse.ArgumentTypeError(
            f"{text!r} must begin with https:// or http://, and hold no query, password or space"
        )
    return text.rstrip("/") + "/"


def repository_address(text: str) -> str:
    """Read the web address of a repository from the command line."""
    return site_address(text).rstrip("/").removesuffix(".git")
