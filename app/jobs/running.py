"""One run of a job."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from firstyear import accounts
from firstyear.api import FINDINGS, Warehouse, connect
from firstyear.jobs.feeds import load_changes
from firstyear.jobs.jobfile import THRESHOLDS, Job, read_job
from firstyear.jobs.memory import Memory
from firstyear.output import plain
from firstyear.reports import delivery
from firstyear.warehouse import journal
from firstyear.warehouse.build import Progress, quiet
from firstyear.warehouse.errors import FirstyearError
from firstyear.warehouse.stamp import files_digest, stamp_of
from firstyear.warehouse.store import digest

DONE, FINDINGS_AT_THRESHOLD, FAILED, OWN_FILES_BROKEN = 0, 1, 2, 3
MOST_LINES = 20


@dataclass
class Outcome:
    """A row of jobs.runs, with the lines to print."""

    status: str = "failed"  # done, unchanged, stopped or failed
    exit_code: int = FAILED
    loads: int = 0
    errors: int | None = None
    warnings: int | None = None
    revised: list[dict[str, object]] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)

    def end(self, status: str, exit_code: int, message: str) -> None:
        self.status, self.exit_code = status, exit_code
        self.lines.append(message)


def _now() -> datetime:
    return datetime.now(UTC).replace(tzinfo=None, microsecond=0)


def run_job(path: str | os.PathLike[str], *, force: bool = False, progress: Progress = quiet) -> Outcome:
    """Run a job and record the run. A job file that cannot be read raises; any later failure is in the outcome."""
    job, outcome = read_job(Path(path)), Outcome()
    warehouse = connect(job.warehouse, **job.resources)
    warehouse.progress, store = progress, warehouse.store
    if store.exists():
        store.read_manifest()  # A warehouse of a newer format is left untouched.
    store.job_log.mkdir(parents=True, exist_ok=True)
    with store.lock("jobs/.lock"):
        started = _now()
        try:
            _run(job, warehouse, Memory(store, job.path, job.suppress), outcome, force)
        except (FirstyearError, OSError) as error:
            outcome.end("failed", FAILED, f"Error: {error}")
        finally:
            run = {"run_id": journal.count(store.job_log, "runs") + 1}
            journal.append(store.job_log, "revisions", (run | row for row in outcome.revised))
            run |= {"job": job.path.name, "started_at": started, "finished_at": _now()}  # type: ignore[dict-item]
            figures = {name: getattr(outcome, name) for name in ("status", "exit_code", "loads", "errors", "warnings")}
            closing = {"revisions": len(outcome.revised), "message": "".join(outcome.lines[-1:])}
            journal.append(store.job_log, "runs", [run | figures | closing])
    return outcome


def _run(job: Job, warehouse: Warehouse, memory: Memory, outcome: Outcome, force: bool) -> None:
    outcome.loads, lines = load_changes(job, warehouse, memory)
    outcome.lines += lines
    store, folder = warehouse.store, job.report["output"]
    target = re.sub(r":[^:@/]*@|password=[^&]*", "", job.publish["url"]) if job.publish else None
    asked = [job.fail_on, job.suppress, job.report | {"output": None}, target, job.publish and job.publish["prefix"]]
    made_from = digest([stamp_of(store, store.read_manifest()), files_digest(store.templates, "**/*.*"), asked])
    if not force and made_from == memory.state.delivered and delivery.is_intact(folder):
        outcome.end("unchanged", memory.state.exit_code, "Nothing has changed since the last run.")
        return

    with warehouse.reading() as connection:
        findings = connection.execute(FINDINGS).fetchall()
        broken = list(accounts.of_model_errors(connection))
    outcome.errors, outcome.warnings = (sum(row[0] == kind for row in findings) for kind in ("error", "warning"))
    if grave := [row for row in findings if row[0] in THRESHOLDS[job.fail_on]]:
        outcome.lines += accounts.of_findings(grave[:MOST_LINES])
        message = f'Stopped by {len(grave):,} of the findings (fail_on = "{job.fail_on}"). The last outputs stand.'
        outcome.end("stopped", FINDINGS_AT_THRESHOLD, message)
        return

    broken += _deliver(job, warehouse, memory, outcome)
    outcome.lines += broken
    outcome.end("done", OWN_FILES_BROKEN if broken else DONE, f"The reports start at {folder / 'index.html'}")
    memory.state.delivered, memory.state.exit_code = made_from, outcome.exit_code
    memory.save()


def _deliver(job: Job, warehouse: Warehouse, memory: Memory, outcome: Outcome) -> list[str]:
    """Render first, then publish, and swap the reports in last, so that a failure leaves the old ones."""
    from firstyear import reporting
    from firstyear.warehouse.postgres import publish

    with warehouse.reading(job.suppress) as connection:
        revisions = memory.revisions(connection)
        scope = reporting.scope_of(connection, *map(job.report.get, ("place", "source", "period")), job.suppress)  # type: ignore[call-arg]
        rendered = reporting.render(warehouse, connection, job.report["names"], scope, index=True, revisions=revisions)
        if job.publish:
            url, prefix = job.publish["url"], job.publish["prefix"]
            tables = publish(
                connection, warehouse.store, url, prefix, warehouse.progress, suppressed=bool(job.suppress)
            )
            outcome.lines.append(f"Published {len(tables)} tables.")
    delivery.swap(job.report["output"], rendered.files, job.suppress)
    memory.accept_figures()
    outcome.revised = revisions
    if revisions:
        outcome.lines.append(f"Revised {len(revisions):,} of the figures already reported; revisions.html lists them:")
    for row in revisions[:MOST_LINES]:
        *keys, old, new = row.values()
        outcome.lines.append(plain(f"  {', '.join(keys)}: {old:.3f} > {'withdrawn' if new is None else f'{new:.3f}'}"))
    return [f"Not rendered: {problem}" for problem in rendered.broken]
