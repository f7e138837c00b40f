"""spark-submit job.py [EVENTS.dbn]: sums up a file of market events on Spark's executors.

Each task pipes a range of the file to summarize.ts. Every executor needs Node, this folder and the
file at the same paths as the driver. With no path, the job writes a sample.
"""

import json
import os
import shlex
import subprocess
import sys
import tempfile

from pyspark import SparkContext

RECORD_BYTES = 56
TASKS = 8
HERE = os.path.dirname(os.path.abspath(__file__))


def node(script):
    """The command for a script of this folder. A task starts elsewhere, and would not find tsx."""
    return ["sh", "-c", 'cd "$0" && exec node --import tsx "$@"', HERE, script]


def ranges(path):
    """Whole records, but for the last range: if the file is cut short, its task fails."""
    with open(path, "rb") as file:
        start = file.read(8)
    if not start.startswith(b"DBN"):
        sys.exit(f"{path} is not a plain DBN file. A compressed one cannot be split: unpack it first")
    first = 8 + int.from_bytes(start[4:], "little")
    size = os.path.getsize(path)
    share = RECORD_BYTES * (1 + max(size - first, 0) // (RECORD_BYTES * TASKS))
    starts = range(first, size, share) or [first]
    return [json.dumps({"path": path, "start": start, "end": start + share}) for start in starts]


def keyed(line):
    """A name is a string and an unknown is a number, so no two of them fall together."""
    row = json.loads(line)
    return (row["action"], row["side"]), (row["count"], row["size"]["sum"])


def report(path):
    parts = ranges(path)
    # pipe passes on no environment of its own. Version managers need HOME to find their Node.
    env = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
    with SparkContext(appName="enumwire") as spark:
        totals = (
            spark.parallelize(parts, len(parts))
            # Without checkCode, Spark takes a script that failed for one that had no more rows.
            .pipe(shlex.join(node("summarize.ts")), env, checkCode=True)
            .map(keyed)
            .reduceByKey(lambda a, b: (a[0] + b[0], a[1] + b[1]), 2)
            .collect()
        )
    for (action, side), (count, size) in sorted(totals, key=str):
        print(json.dumps({"action": action, "side": side, "count": count, "size": size}))


if len(sys.argv) > 1:
    report(os.path.abspath(sys.argv[1]))
else:
    with tempfile.NamedTemporaryFile(suffix=".dbn") as sample:
        subprocess.run(node("sample.ts"), stdout=sample, check=True)
        report(sample.name)
