"""Store a four-network run and its four siblings as the reference results, or check them against a run."""

import argparse
import json
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from fixmax.reporting.tables import read_csv

REFERENCE = Path(__file__).parents[1] / "results" / "reference"
TABLES = (
    "fixation",
    "claims",
    "networks",
    "refined",
    "forward",
    "centrality_check",
    "sensitivity",
    "readings",
)


def store(run: Path) -> None:
    for path in [
        run / "provenance.json",
        *run.glob("figures/*"),
        *(run / f"tables/{name}.csv" for name in TABLES),
    ]:
        target = REFERENCE / path.relative_to(run)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(path, target)
    for sibling in "below_one", "birth_death", "horizon", "zealots":
        for name in "figures/heuristics.png", "tables/fixation.csv":
            shutil.copyfile(run.with_name(sibling) / name, (REFERENCE / name).with_stem(sibling))


def differences(run: Path, reference: Path = REFERENCE) -> Iterator[str]:
    new, old = (json.loads((folder / "provenance.json").read_text("utf-8")) for folder in (run, reference))
    if new["config"] | {"strict": None} != old["config"] | {"strict": None}:
        yield "the config differs"
    if not new["fingerprints"].items() <= old["fingerprints"].items():
        yield "a network differs"
    for row in read_csv(run / "tables/reference_check.csv").itertuples():
        if row.outcome not in ("agrees", "not run"):
            yield f"{row.network}: {row.outcome}"
    now, then = (
        read_csv(folder / "tables/claims.csv").set_index("claim")["verdict"].to_dict() for folder in (run, reference)
    )
    for claim in sorted(now.keys() | then.keys()):
        if now.get(claim) not in (then.get(claim), "not run"):
            yield f"another verdict on: {claim}"


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("action", choices=["store", "check"])
    parser.add_argument("run", type=Path)
    arguments = parser.parse_args()
    if arguments.action == "store":
        store(arguments.run)
    elif found := list(differences(arguments.run)):
        sys.exit(
            f"The reference results are out of date ({'; '.join(found)}). If the change is meant, run: make reference"
        )
    else:
        print("The reference results are up to date.")
