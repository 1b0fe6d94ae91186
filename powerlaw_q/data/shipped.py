"""The data that come with the package."""

from pathlib import Path


def debian_file_sizes_path() -> Path:
    """Return the path of a real sample: the sizes of the files in a Debian system's packages.

    The file is a gzipped CSV with one column, ``bytes``, in increasing order. It has a row for
    each regular file that the packages of one Debian 12 system had installed.

    Returns
    -------
    pathlib.Path
        A file for `read_samples`.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> sizes = pq.read_samples(pq.debian_file_sizes_path(), column="bytes")
    >>> sizes.size
    96780
    """
    return Path(__file__).with_name("debian_file_sizes.csv.gz")


def build_trace_path() -> Path:
    """Return the path of a real trace: the files that were read during a software build.

    The file is a gzipped CSV with a row for each time that a file was opened and read while pip
    compiled three Python packages. ``seconds`` is when it was opened, and ``bytes`` how much was
    then read. The machine was busy with other work, which stretched the gaps.

    Returns
    -------
    pathlib.Path
        A file for `read_trace`.

    Examples
    --------
    >>> import powerlaw_q as pq
    >>> pq.read_trace(pq.build_trace_path(), time="seconds", size="bytes").sizes.size
    10244
    """
    return Path(__file__).with_name("build_trace.csv.gz")
