"""Fill the gaps in tables, ratings and pictures, with nothing to tune.

>>> import numpy as np
>>> import matcomp as mc
>>> table = np.outer(np.arange(1.0, 10), np.arange(1.0, 10))
>>> np.fill_diagonal(table, np.nan)
>>> mc.complete(table).diagonal().round().tolist()
[1.0, 4.0, 9.0, 16.0, 25.0, 36.0, 49.0, 64.0, 81.0]

`complete` and `draw` fill a table. `fit` and `recommender` give a `Model` of ratings or clicks. `separate` is robust
PCA, and `inpaint` mends a picture. `matcomp.sklearn` has an imputer for pipelines.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._native import VERSION as __version__

if TYPE_CHECKING:
    from ._call import DataWarning
    from ._fitting import fit, load, recommender
    from ._model import Model
    from ._options import Options
    from ._pictures import inpaint
    from ._summary import Summary
    from ._tables import complete, draw, separate

__all__ = [
    "DataWarning",
    "Model",
    "Options",
    "Summary",
    "__version__",
    "complete",
    "draw",
    "fit",
    "inpaint",
    "load",
    "recommender",
    "separate",
]

# NumPy starts threads when it is imported, and the command must begin before any. So names are loaded when first used.
if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name in __all__:
            for module in ("_call", "_options", "_summary", "_tables", "_pictures", "_model", "_fitting"):
                names = vars(import_module(f".{module}", __name__))
                if name in names:
                    return globals().setdefault(name, names[name])
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
