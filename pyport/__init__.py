"""Distribution-free inference for a regression slope when the response is censored.

Public: the names below, `pyport.listing`, `pyport.estimators`, and
`pyport.crosscheck.assert_conforms` and `pyport.report.plots` as docs/api.md lists them.
"""

from pyport.method.inference import shift, slope, trend_test
from pyport.method.results import SlopeResult, TrendTestResult

__all__ = ["SlopeResult", "TrendTestResult", "shift", "slope", "trend_test"]
__version__ = "0.1.0"
