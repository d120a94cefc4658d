"""What a quiet run needs to know, sent from inside the workflow to the process that started it.

An event is one line of JSON on stderr, behind a mark. Under plain ``snakemake`` nobody listens, and none is sent.
"""

import json
import logging
import os
import sys
from typing import Any

LISTENING = "FIXMAX_EVENTS"  # set by the process that listens
_MARK = "\x1efixmax "


def is_heard() -> bool:
    return LISTENING in os.environ


def send(kind: str, **facts: Any) -> None:
    if is_heard():
        # One write, so that lines from other threads cannot cut in.
        sys.stderr.write(f"{_MARK}{json.dumps({'kind': kind, **facts}, default=str)}\n")
        sys.stderr.flush()


def say(text: str) -> None:
    """Text that is shown however the workflow was started."""
    if is_heard():
        send("text", text=text)
    else:
        print(text, file=sys.stderr)


def split(line: str) -> tuple[str, dict[str, Any] | None]:
    """A line's ordinary output, and the event at its end if there is one."""
    output, mark, rest = line.partition(_MARK)
    if not mark:
        return line, None
    event, end = json.JSONDecoder().raw_decode(rest)
    return output + rest[end:].lstrip("\r\n"), event


class Relay(logging.Handler):
    """For Snakemake's logger. The fields are those that Snakemake promises to its logger plugins."""

    def __init__(self) -> None:
        super().__init__()
        self._told_with_group: set[int] = set()  # Snakemake goes on to report each job of a failed group as failed

    def emit(self, record: logging.LogRecord) -> None:
        facts = vars(record)
        match str(getattr(facts.get("event"), "value", "")):
            case "job_info":
                send("started", rule=facts["rule_name"])
            case "progress":
                send("progress", done=facts["done"], total=facts["total"])
            case "run_info":
                send("progress", done=0, total=facts.get("stats", {}).get("total", 0))
            case "job_error" if facts["jobid"] in self._told_with_group:
                self._told_with_group.remove(facts["jobid"])
            case "job_error":
                logs = list(facts["log"])  # a rule has one log, and a cluster's comes after it
                send("failed", jobs=[(facts["rule_name"], logs[:1])], cluster_logs=logs[1:])
            case "group_error":
                jobs = facts["job_error_info"]
                self._told_with_group.update(job["jobid"] for job in jobs)
                named = [(job["rule_name"], list(job["log"])) for job in jobs]
                send("failed", jobs=named, cluster_logs=list(facts["aux_logs"]))
            case _ if record.levelno >= logging.WARNING:
                send("error" if record.levelno >= logging.ERROR else "warning", text=record.getMessage())
