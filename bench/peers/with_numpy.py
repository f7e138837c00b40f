"""with_numpy.py JOB FILE...: prints, as doubles, the ms of the job and of loading, and then its answer."""

import sys
import timeit

import numpy as np


def rows(counts):
    codes = np.flatnonzero(counts)
    return np.column_stack([codes, counts[codes]]).ravel()


def change(before, after):
    return rows(np.bincount(before.astype(np.uint16) << 8 | after))


def landsat(band):
    return (band.view("<u2") & 0x880F) == 0


def trades(events):
    records = events.reshape(-1, 56)
    actions = np.ascontiguousarray(records[:, 38])
    return records.compress((actions == 84) | (actions == 70), axis=0).ravel()


def median_ms(run):
    return 1000 * np.median(timeit.repeat(run, number=1, repeat=15))


def load():
    return [np.fromfile(path, np.uint8) for path in sys.argv[2:]]


job = {f.__name__: f for f in (change, landsat, trades)}[sys.argv[1]]
inputs = load()
times = [median_ms(lambda: job(*inputs)), median_ms(load)]
sys.stdout.buffer.write(np.concatenate([times, job(*inputs)]).astype("<f8").tobytes())
