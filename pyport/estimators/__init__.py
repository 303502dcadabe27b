"""The rival estimators of the five papers, behind one interface; see docs/estimators.md."""

from pyport._support.extras import require

require("scipy", "pyport.estimators")

from ._buckley_james import buckley_james  # noqa: E402
from ._cox import cox  # noqa: E402
from ._durongwatana import adjusted, bootstrap  # noqa: E402
from ._gehan import gehan  # noqa: E402
from ._koul import koul  # noqa: E402
from ._log_rank import log_rank, peto_prentice  # noqa: E402
from ._miller import miller  # noqa: E402
from ._pair_slopes import akritas_theil_sen, lim_slope  # noqa: E402
from ._rank_likelihood import rank_likelihood  # noqa: E402
from ._results import Fit, PairSlope, TauTest  # noqa: E402
from ._tau import lim_tau, oakes_tau  # noqa: E402

__all__ = [
    "Fit",
    "PairSlope",
    "TauTest",
    "adjusted",
    "akritas_theil_sen",
    "bootstrap",
    "buckley_james",
    "cox",
    "gehan",
    "koul",
    "lim_slope",
    "lim_tau",
    "log_rank",
    "miller",
    "oakes_tau",
    "peto_prentice",
    "rank_likelihood",
]
