"""Runs random chains of 2 to 6 steps on pandas and on pintail, and lists those that differ.

    npm run differential                                  500 chains for each of the seeds 101-110
    npm run differential -- --seeds 1-10 --chains 100     other chains
    npm run differential -- --rows 5000 --chains 50       inputs that span several of the engine's vectors
    npm run differential -- --family                      rewrites the committed set, test/parity/cases/chains.cases

A chain that differs is cut to its first step that does. The steps are in chains/steps.txt, and the deliberate
differences that are avoided or evened out are in chains/rules.py. The files of a run stay in .tmp/differential.

A difference whose cause is known and documented goes in explained.tsv, under the seed and digest that the run
prints. It is then reported as explained, and does not fail the run.
"""

import argparse
import csv
import hashlib
import re
import subprocess
import sys
import warnings
from collections import Counter

from chains.generate import Generator
from record import ROOT, record

FOLDER = ROOT / ".tmp/differential"
EXPLAINED = ROOT / "scripts/parity/explained.tsv"


def write_cases(path, generator, cases):
    lets = [f"@let {name} = {source}" for name, source in generator.sources.items()]
    path.write_text("\n".join(["# Written by scripts/parity/differential.py.", *lets, *cases, ""]), "utf8")


def differences(name, generator, cases, mode="joining"):
    """What pintail does differently, for each case in which it does."""
    source, target = FOLDER / f"chains-{name}.cases", FOLDER / f"chains-{name}.jsonl"
    write_cases(source, generator, cases)
    if record(source, target):
        sys.exit("The recorder could not run every chain.")
    run = subprocess.run(["node", "scripts/run-ts.mjs", "test/parity/report.ts", target, "--mode", mode], cwd=ROOT, capture_output=True, encoding="utf8")
    listing, finished = re.subn(r"\d+ passed, \d+ failed\n$", "", run.stdout)
    if not finished:
        sys.exit(f"pintail did not finish {target}:\n{run.stderr}")
    found = dict(entry.split("\n", 1) for entry in re.split(r"^\[plain\] ", listing, flags=re.M)[1:])
    return {case: found[ours] for case in cases if (ours := case.split(" ==> ")[1]) in found}


def digest(case):
    return hashlib.sha256(case.encode()).hexdigest()[:12]


def report(seed, cases, found):
    """Prints each differing case with its reason, if it has one, and counts both kinds."""
    with EXPLAINED.open(encoding="utf8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        reasons = {row["digest"]: row["reason"] for row in rows if int(row["seed"]) == seed}
    for case in cases:
        reason = reasons.get(digest(case))
        verdict = f"explained: {reason}" if reason else "UNEXPLAINED"
        print(f"seed {seed}, digest {digest(case)}: {case}\n{found[case]}    {verdict}", flush=True)
    return Counter("explained" if digest(case) in reasons else "unexplained" for case in cases)


def run_seed(seed, generator, count):
    chains = [generator.chain() for _ in range(count)]
    found = differences(f"seed-{seed}", generator, [chain[-1] for chain in chains])
    failed = [chain for chain in chains if chain[-1] in found]
    if failed:
        found |= differences(f"seed-{seed}-prefixes", generator, [case for chain in failed for case in chain[:-1]])
    return report(seed, [next(case for case in chain if case in found) for chain in failed], found)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", default="101-110", help="one seed, or a range")
    parser.add_argument("--chains", type=int, default=500, help="for each seed")
    parser.add_argument("--rows", type=int, default=14, help="the most rows of an input")
    parser.add_argument("--family", action="store_true")
    flags = parser.parse_args()
    warnings.simplefilter("ignore")
    FOLDER.mkdir(parents=True, exist_ok=True)
    if flags.family:
        generator, source = Generator(0, 14), ROOT / "test/parity/cases/chains.cases"
        cases = [generator.chain()[-1] for _ in range(200)]
        found = differences("family", generator, cases, "memory")
        write_cases(source, generator, [f"{case} ## joins" if "## joins" in found.get(case, "") else case for case in cases])
        return record(source, ROOT / "fixtures/parity/chains.jsonl")

    bounds = [int(part) for part in flags.seeds.split("-")]
    seeds, verdicts, applied = range(bounds[0], bounds[-1] + 1), Counter(), Counter()
    for seed in seeds:
        generator = Generator(seed, flags.rows)
        verdicts += run_seed(seed, generator, flags.chains)
        applied += generator.applied
    print("Rules applied:", ", ".join(f"{name} {count}" for name, count in applied.most_common()))
    print(f"{len(seeds) * flags.chains} chains, {verdicts.total()} differ, {verdicts['unexplained']} unexplained")
    return int(verdicts["unexplained"] > 0)


if __name__ == "__main__":
    sys.exit(main())
