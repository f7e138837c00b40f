"""with_numpy.py JOB FILE...: prints, as doubles, the ms of the job and of loading, and then its answer."""

import sys
import timeit

import numpy as np


def rows(counts, *more):
    codes = np.flatnonzero(counts)
    return np.column_stack([codes, counts[codes], *(column[codes] for column in more)]).ravel()


def area(pixels):
    return rows(np.bincount(pixels))


def change(before, after):
    return rows(np.bincount(before.astype(np.uint16) << 8 | after))


def lost(before, after):
    return np.flatnonzero((before == 2) & ((after == 1) | (after == 5)))


def atlas(labels, image):
    # One histogram of pairs gives all four statistics, far sooner than `minimum.at` does.
    table = np.bincount(labels.astype(np.uint16) << 8 | image, minlength=65536).reshape(256, 256)
    seen = table > 0
    return rows(table.sum(1), seen.argmax(1), 255 - seen[:, ::-1].argmax(1), table @ np.arange(256))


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


job = {f.__name__: f for f in (area, change, lost, atlas, landsat, trades)}[sys.argv[1]]
inputs = load()
times = [median_ms(lambda: job(*inputs)), median_ms(load)]
sys.stdout.buffer.write(np.concatenate([times, job(*inputs)]).astype("<f8").tobytes())
