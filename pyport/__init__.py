"""Distribution-free inference for a regression slope when the response is censored."""

__version__ = "0.1.0"
