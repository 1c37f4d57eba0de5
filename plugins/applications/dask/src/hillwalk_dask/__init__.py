"""Workers on a Dask cluster."""

from hillwalk import Parts, hookimpl
from hillwalk_dask._executor import Dask


@hookimpl
def hillwalk_executor() -> Parts:
    return {"dask": Dask}
