"""Imported by the fork server once the kernels are compiled, so that no job loads them from disk again."""

import gc
from contextlib import suppress

from analytics import rehearsal

with suppress(Exception):  # the job that needs a faulty kernel reports it
    rehearsal.everything()
gc.freeze()
