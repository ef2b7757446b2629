"""Time, memory and recall of each neighbour search, on synthetic claim vectors.

    python benchmarks/neighbors.py [--claims 1000 10000 100000]

Each measurement has a process of its own, so that peak memory is that search's alone.
"""

import argparse
import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from cams_core import Pipeline, Topic
from cams_core.protocols import Floats

WIDTH = 384
NEIGHBORS = 20
QUERIES = 500
SEARCHES = {
    "numpy": {"use": "numpy"},
    "faiss exact": {"use": "faiss"},
    "faiss approximate": {"use": "faiss", "index": "approximate"},
}


def claim_vectors(count: int) -> Floats:
    """Each fact is stated about three times, and facts spread over 32 of the dimensions.

    Sentence vectors are much like that. Well-separated clusters would flatter approximate search.
    """
    random = np.random.default_rng(0)
    basis = random.standard_normal((32, WIDTH), dtype=np.float32)
    facts = random.standard_normal((count // 3, 32), dtype=np.float32)
    vectors = np.empty((count, WIDTH), dtype=np.float32)
    for block in np.array_split(vectors, count // 500 + 1):  # in blocks, to leave no peak
        block[:] = facts[random.integers(len(facts), size=len(block))] @ basis
        block += 3 * random.standard_normal(block.shape, dtype=np.float32)
        block /= np.linalg.norm(block, axis=1, keepdims=True)
    return vectors


def peak_megabytes() -> float:
    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def measure(search: str, count: int) -> str:
    vectors = claim_vectors(count)
    run = Pipeline.from_config({"neighbors": SEARCHES[search]}).start(Topic("benchmark", ()))
    run.neighbors(vectors[:50], NEIGHBORS)  # imports the library
    memory, began = peak_megabytes(), time.process_time()
    found, _ = run.neighbors(vectors, NEIGHBORS)
    seconds, memory = time.process_time() - began, peak_megabytes() - memory

    same_fact, nearest = [], []
    for row in range(min(QUERIES, count)):
        cosines = vectors @ vectors[row]
        cosines[row] = -1
        true = np.argpartition(-cosines, NEIGHBORS)[:NEIGHBORS]
        hits = np.isin(true, found[row])
        nearest += hits.tolist()
        same_fact += hits[cosines[true] >= 0.7].tolist()
    recalls = f"{100 * np.mean(same_fact):.1f} | {100 * np.mean(nearest):.1f}"
    return f"| {count:,} | {search} | {seconds:.2f} | {memory:.0f} | {recalls} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--claims", type=int, nargs="+", default=[1_000, 10_000, 100_000])
    counts = parser.parse_args().claims
    print("| Claims | Search | CPU seconds | Added MB | Recall, cosine ≥ 0.7 | Recall, top 20 |")
    print("|---:|---|---:|---:|---:|---:|")
    spawn = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, spawn, max_tasks_per_child=1) as pool:
        for count in counts:
            for search in SEARCHES:
                print(pool.submit(measure, search, count).result(), flush=True)


if __name__ == "__main__":
    main()
