"""Writes small files with the real pickle, NumPy and SciPy. Run it in this folder."""
import collections
import pickle
import sys
import types

import numpy
import scipy.sparse


def chumpy(module, name, **fields):
    """An object that pickles as chumpy's class of that name does, without chumpy."""
    for part in ("chumpy", f"chumpy.{module}"):
        home = sys.modules.setdefault(part, types.ModuleType(part))
    value = vars(home).setdefault(name, type(name, (), {"__module__": home.__name__}))()
    vars(value).update(fields, _dirty_vars=set(fields), _itr=None, _depends_on_deps={})
    return value


# Every entry but the last two is this table, stored in another way.
table = numpy.array([[0, 1, 0], [200, 0, 92]], dtype=numpy.float64)
entries = {
    "plain": table,
    "fortran": numpy.asfortranarray(table),
    "single": table.astype(numpy.float32),
    "unsigned": table.astype(numpy.uint32),
    "big_endian": table.astype(">i2"),
    "chumpy": chumpy("ch", "Ch", x=table),
    "chumpy_slice": chumpy(
        "reordering", "Select", a=chumpy("ch", "Ch", x=numpy.hstack([table, table + 1])),
        idxs=numpy.array([0, 1, 2, 6, 7, 8]), preferred_shape=(2, 3)),
    "chumpy_transposed": chumpy("reordering", "transpose", a=chumpy("ch", "Ch", x=table.T), axes=None),
    "csc": scipy.sparse.csc_matrix(table),
    "csr": scipy.sparse.csr_matrix(table),
    "coo": scipy.sparse.coo_matrix(table),
    "bs_style": "lbs",
    "pose_training_info": collections.OrderedDict(note="déjà vu ✓", rate=0.5, big=2**70, tags={1, 2}, none=None),
}

for protocol in range(6):
    with open(f"numpy-protocol{protocol}.pkl", "wb") as file:
        pickle.dump(entries, file, protocol)
numpy.savez("numpy-stored.npz", **entries)
numpy.savez_compressed("numpy-deflated.npz", **entries)
