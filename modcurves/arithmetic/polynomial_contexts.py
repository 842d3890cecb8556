"""The one source of `fq_default_poly_ctx`, which keeps each out of the garbage collector's reach while it is in use.

python-flint 0.9 frees a polynomial through its context's field. If the two are garbage in one cycle, as when a kept
exception holds the frames that made them, the collector may clear the context first, and the process dies.
"""

import sys
from threading import Lock
from typing import Any

import numpy as np
from flint import fq_default_ctx, fq_default_poly_ctx

_SWEPT_EVERY = 64  # new contexts

#: By the `id` of the field, which its context keeps alive.
_contexts: dict[int, fq_default_poly_ctx] = {}
_lock = Lock()
# The collector cannot see into an array, so one that holds itself outlasts even the last collection, at exit.
_anchor = np.empty(2, object)
_anchor[0], _anchor[1] = _anchor, _contexts


def polynomials_over(field: fq_default_ctx) -> Any:
    """The ring. Like a field, it takes a list of coefficients, which python-flint's type stubs omit."""
    with _lock:
        if (key := id(field)) not in _contexts:
            _contexts[key] = fq_default_poly_ctx(field)
            if len(_contexts) % _SWEPT_EVERY == 0:
                uses = {each: sys.getrefcount(_contexts[each]) for each in _contexts}
                for unused in (each for each, count in uses.items() if each != key and count == uses[key]):
                    del _contexts[unused]
        return _contexts[key]
