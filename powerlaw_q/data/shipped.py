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
