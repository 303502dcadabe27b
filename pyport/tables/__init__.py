"""Private. Reading users' files: every command that takes FILE goes through `read_sample`."""

from pyport.tables.reader import read_sample
from pyport.tables.request import Request
from pyport.tables.sample import Sample

__all__ = ["Request", "Sample", "read_sample"]
