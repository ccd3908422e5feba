"""What happens inside a kernel before a notebook's first cell."""

import gc
import json
import os
from functools import wraps

from IPython import get_ipython


def prepare() -> None:
    gc.set_threshold(500_000)  # drawing makes millions of objects, and hardly any garbage
    os.environ.pop("MPLBACKEND", None)
    _forget_personal_settings()
    if "LPPLS_RESULTS" in os.environ:
        _sketch_each_saved_figure()


def _forget_personal_settings() -> None:
    """Undo any matplotlibrc. `rcdefaults` would leave its time zone and its epoch in force."""
    import matplotlib

    defaults = matplotlib.rcParamsDefault
    matplotlib.rcParams.update({key: defaults[key] for key in defaults if key != "backend"})
    get_ipython().enable_matplotlib("inline")


def _sketch_each_saved_figure() -> None:
    from lppls_core.atomic import write_text
    from lppls_core.replication import store

    from . import sketches

    save_figure = store.save_figure

    @wraps(save_figure)
    def save_and_sketch(name, figure):
        save_figure(name, figure)
        write_text(store.results() / sketches.file(name), json.dumps(sketches.sketch(figure)))

    store.save_figure = save_and_sketch
