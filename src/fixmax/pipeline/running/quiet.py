"""The little that a quiet run shows: progress, warnings, failures and the verdict."""

import sys
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from tqdm import tqdm

from fixmax.pipeline.job import failure_in, has_finished

_STAGES = {
    "fetch": "fetching networks",
    "prepare": "reading networks",
    "heuristic_seeds": "choosing seeds",
    "ranking_seeds": "choosing seeds",
    "greedy_seeds": "choosing seeds",
    "bias_aware_seeds": "choosing seeds",
    "evaluate": "scoring seeds",
    "evaluate_shard": "scoring seeds",
    "evaluate_rankings": "scoring seeds",
    "simulate_forward": "simulating forwards",
    "check_heuristics": "checking the heuristics",
    "check_theorems": "checking the theory",
    "check_slope": "checking the theory",
    "score_reading": "trying other readings",
}
_LAST_STAGE = "making tables and figures"
_FORMAT = "{percentage:3.0f}%|{bar:20}| {remaining} left | {desc}"
_LINES_OF_PROGRESS = 5  # where there is no terminal for a bar
_MOST_WARNINGS, _MOST_FAILURES, _MOST_LINES_OF_AN_ERROR = 6, 4, 20
_NO_MESSAGE = "It ended without a message, and may have been killed for its memory or its time."

_Jobs = tuple[tuple[str, Path], ...]  # the rule and the log of each


class Display:
    def __init__(self, folder: Path, log: Path) -> None:
        self.folder, self.log = folder, log
        self.bar = tqdm(total=1, bar_format=_FORMAT, desc="planning", disable=None, leave=False, smoothing=0)
        self.stage, self.lines_of_progress, self.has_spoken = "planning", 0, False
        self.warnings: list[str] = []
        self.errors: list[str] = []
        self.failed: dict[_Jobs, Path | None] = {}  # jobs that ran together, and the cluster's log of their latest try
        self.closing: list[str] = []
        self.tail: deque[str] = deque(maxlen=_MOST_LINES_OF_AN_ERROR)

    def show(self, kind: str, **facts: Any) -> None:
        match kind:
            case "started":
                self.stage = _STAGES.get(facts["rule"], _LAST_STAGE)
                self.bar.set_description_str(self.stage)
            case "progress" if facts["total"]:
                self._advance(facts["done"], facts["total"])
            case "warning" | "compiling" if facts["text"] not in self.warnings:
                self.warnings.append(facts["text"])
                if len(self.warnings) <= _MOST_WARNINGS:
                    self._write(facts["text"])
                elif len(self.warnings) == _MOST_WARNINGS + 1:
                    self._write("Further warnings are in the full output.")
            case "error":
                self.errors.append(facts["text"])
            case "failed":
                self._note_failure(**facts)
            case "text":
                self.closing.append(facts["text"])

    def close(self, exit_code: int) -> None:
        """Failures wait until now, since a retry may mend one."""
        self.bar.close()
        for text in self.closing:
            self._write(text)
        if exit_code == 0:
            if not (self.has_spoken or self.lines_of_progress):  # no run, but one of Snakemake's other modes
                self._write("".join(self.tail))
            return
        failures = list(dict.fromkeys(self._failures()))
        for text in failures[:_MOST_FAILURES]:
            self._write(text)
        if len(failures) > _MOST_FAILURES:
            self._write(f"{len(failures) - _MOST_FAILURES} more jobs failed.")
        if not failures:
            lines = ("\n".join(self.errors) or "".join(self.tail)).strip().splitlines()
            kept = lines if len(lines) <= _MOST_LINES_OF_AN_ERROR else lines[:8] + lines[-8:]
            self._write("\n".join(kept))
        self._write(f"The run did not finish. Snakemake's full output: {self.log}")

    def _advance(self, done: int, total: int) -> None:
        self.bar.total = total
        self.bar.update(done - self.bar.n)
        if (due := _LINES_OF_PROGRESS * done // total) > self.lines_of_progress:
            self.lines_of_progress = due
            if self.bar.disable:
                self._write(f"{done} of {total} jobs done: {self.stage}")

    def _note_failure(self, jobs: list[tuple[str, list[str]]], cluster_logs: Sequence[str] = ()) -> None:
        def first_of(logs: Sequence[str]) -> Path:
            return self.folder / logs[0] if logs else self.log

        named = tuple(sorted((rule, first_of(logs)) for rule, logs in jobs))
        self.failed[named] = first_of(cluster_logs) if cluster_logs else None

    def _failures(self) -> Iterator[str]:
        """Snakemake names every job of a failed group, and every failed try. The jobs' own logs say who is to blame."""
        for jobs, cluster_log in self.failed.items():
            unfinished = [(rule, log) for rule, log in jobs if log == self.log or not has_finished(log)]
            causes = [(rule, log, cause) for rule, log in unfinished if log != self.log and (cause := failure_in(log))]
            if len(jobs) == len(unfinished) == 1 and not causes:
                rule, own_log = jobs[0]
                # A killed job writes nothing. Only the cluster's log says why it ended.
                causes = [(rule, cluster_log or own_log, _NO_MESSAGE)]
            for rule, log, cause in causes:
                yield f"Error in rule {rule}: {cause}\n  Its log: {log}"
            if unfinished and not causes:
                rules = ", ".join(sorted({rule for rule, _ in jobs}))
                group_log = cluster_log or self.log
                yield f"Error in a group of {len(jobs)} jobs ({rules}): {_NO_MESSAGE}\n  Its log: {group_log}"

    def _write(self, text: str) -> None:
        if text := text.rstrip():
            self.has_spoken = True
            tqdm.write(text, file=sys.stderr)
