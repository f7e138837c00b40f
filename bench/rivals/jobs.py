"""The jobs of ../jobs/ in NumPy, with the arguments and the output of jobs.c.

Each function sets up its arrays, and returns the job."""

import statistics
import sys
import time

import numpy as np

PAGE_VALUES, ROW_LENGTH, ROW_STRIDE = 10_000, 500, 64


def cover(data, count):
    palette = (0xFF000000 + np.arange(256) * 0x010307).astype(np.uint32)
    pixels = np.empty(count, np.uint32)
    return lambda: [np.bincount(data, minlength=256), palette.take(data, out=pixels, mode="clip")]


def cover_find(data, _count):
    return lambda: [np.flatnonzero(data == 42)]


def landsat(data, count):
    words = data.view("<u2")
    fields = np.empty((12, count), np.uint8)

    def job():
        low, high = words.astype(np.uint8), (words >> 8).astype(np.uint8)
        for i, field in enumerate(fields):
            byte, shift, mask = (low, i, 1) if i < 8 else (high, 2 * i - 16, 3)
            np.bitwise_and(np.right_shift(byte, shift, out=field), mask, out=field)
        return fields

    return job


def las(data, count):
    points = data.reshape(count, 28)
    class_table = np.full(32, 11, np.uint8)
    class_table[[*range(10), 12]] = range(11)

    def job():
        returns, flags = points[:, 14].copy(), points[:, 15].copy()
        number, total = (returns & 7) - 1, (returns >> 3 & 7) - 1
        surface = class_table.take(flags & 31, mode="clip")
        assert max(number.max(), total.max()) < 5 and surface.max() < 11
        return [number, total, surface, flags >> 7, data.view("<i4")[2::7].copy()]

    return job


def varints(data, _count):
    def job():
        # NumPy has no varints. Once it is known that each takes one byte, they are bytes.
        assert data.max() < 128
        return [np.array([np.count_nonzero(data == value) for value in range(3)])]

    return job


def parquet(data, count):
    raw = data.tobytes()
    fours = (np.arange(256)[:, None] >> [0, 2, 4, 6] & 3).astype(np.uint8).view("<u4").ravel()
    indices = np.empty(PAGE_VALUES + 1024, np.uint8)

    def page():
        unpacked = fours.take(data).view(np.uint8)
        at = done = 0
        while done < PAGE_VALUES:
            header = shift = 0
            while True:
                header |= (raw[at] & 127) << shift
                at, shift = at + 1, shift + 7
                if raw[at - 1] < 128:
                    break
            length = (header >> 1) * (8 if header & 1 else 1)
            indices[done : done + length] = unpacked[4 * at : 4 * at + length] if header & 1 else raw[at]
            at, done = at + (length // 4 if header & 1 else 1), done + length
        assert indices[:PAGE_VALUES].max() < 3

    def job():
        for _ in range(count // PAGE_VALUES):
            page()
        return [indices[:PAGE_VALUES]]

    return job


def png(data, _count):
    rows = data.reshape(-1, ROW_STRIDE)[:, 1:]
    return lambda: [np.unpackbits(rows, axis=1, count=ROW_LENGTH).ravel()]


def digest_of(answer):
    parts = (array.astype(np.int64) * (np.arange(len(array)) % 251 + 1) for array in answer)
    return sum(int(part.sum()) for part in parts) % 2**32


JOBS = {
    "cover": cover,
    "cover-unknown": cover,
    "cover-find": cover_find,
    "landsat": landsat,
    "las": las,
    "varints": varints,
    "parquet": parquet,
    "png": png,
}


def main(name, path, count, rounds):
    job = JOBS[name](np.fromfile(path, np.uint8), int(count))
    times = []
    for _ in range(int(rounds)):
        start = time.perf_counter()
        job()
        times.append(1000 * (time.perf_counter() - start))
    print(statistics.median(times), digest_of(job()))


main(*sys.argv[1:])
