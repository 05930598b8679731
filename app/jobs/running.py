"""One run of a job."""

from __future__ import annotations

import os
import re
import traceback
from contextlib import closing
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from firstyear.api import FINDINGS, Warehouse, connect
from firstyear.console import summaries
from firstyear.console.output import plain
from firstyear.console.terminal import FAILURES, failure
from firstyear.jobs.feeds import load_changes
from firstyear.jobs.jobfile import THRESHOLDS, Job, read_job
from firstyear.jobs.last_run import Memory
from firstyear.reports import delivery
from firstyear.warehouse import interrupts
from firstyear.warehouse.build import Progress, quiet
from firstyear.warehouse.errors import WriteError
from firstyear.warehouse.store import digest, journal, recovery
from firstyear.warehouse.store.stamp import files_digest, stamp_of

DONE, FINDINGS_AT_THRESHOLD, FAILED, OWN_FILES_BROKEN = 0, 1, 2, 3
MOST_LINES = 20


@dataclass
class Outcome:
    """A row of jobs.runs, with the lines to print."""

    status: str = "failed"  # done, unchanged, stopped, failed or interrupted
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
    """Run a job and record the run. An unreadable job file and Ctrl-C raise; any other failure is in the outcome."""
    job, outcome = read_job(Path(path)), Outcome()
    warehouse = connect(job.warehouse, **job.resources)
    warehouse.progress, store = progress, warehouse.store
    if store.exists():
        store.read_manifest()  # A warehouse of a newer format is left untouched.
    store.job_log.mkdir(parents=True, exist_ok=True)
    with store.lock("jobs/.lock"):
        started = _now()
        try:
            with interrupts.noticed(), closing(Memory(store, job.path, job.suppress)) as memory:
                _run(job, warehouse, memory, outcome, force)
        except KeyboardInterrupt:
            outcome.end("interrupted", interrupts.EXIT_CODE, "Interrupted")
            raise
        except FAILURES as error:
            outcome.end("failed", FAILED, failure(error))
        except Exception as error:  # A bug. Left alone it would exit 1, which a scheduler takes for findings.
            outcome.lines.append(traceback.format_exc())
            outcome.end("failed", FAILED, f"Error: {error!r}. Please report this message.")
        finally:
            try:
                _record(store.job_log, job, started, outcome)
            except OSError as error:
                if outcome.status not in ("failed", "interrupted"):
                    outcome.end("failed", FAILED, failure(WriteError(f"the run's record in {store.job_log}", error)))
    return outcome


def _record(folder: Path, job: Job, started: datetime, outcome: Outcome) -> None:
    run: dict[str, object] = {"run_id": journal.next_run_id(folder)}
    journal.append(folder, "revisions", (run | row for row in outcome.revised))
    run |= {"job": job.path.name, "started_at": started, "finished_at": _now()}
    run |= {name: getattr(outcome, name) for name in ("status", "exit_code", "loads", "errors", "warnings")}
    journal.append(folder, "runs", [run | {"revisions": len(outcome.revised), "message": "".join(outcome.lines[-1:])}])


def _run(job: Job, warehouse: Warehouse, memory: Memory, outcome: Outcome, force: bool) -> None:
    outcome.loads, lines = load_changes(job, warehouse, memory)
    outcome.lines += lines
    store, folder = warehouse.store, job.report["output"]
    target = re.sub(r":[^:@/]*@|password=[^&]*", "", job.publish["url"]) if job.publish else None
    asked = [job.fail_on, job.suppress, job.report | {"output": None}, target, job.publish and job.publish["prefix"]]
    made_from = digest([stamp_of(store, store.read_manifest()), files_digest(store.templates, "**/*.*"), asked])
    recovery.warn_of_unlisted(store)
    if not force and made_from == memory.state.delivered and delivery.is_intact(folder):
        outcome.end("unchanged", memory.state.exit_code, "Nothing has changed since the last run.")
        return

    with warehouse.reading() as connection:
        findings = connection.execute(FINDINGS).fetchall()
        broken = list(summaries.of_model_errors(connection))
    outcome.errors, outcome.warnings = (sum(row[0] == kind for row in findings) for kind in ("error", "warning"))
    if grave := [row for row in findings if row[0] in THRESHOLDS[job.fail_on]]:
        outcome.lines += summaries.of_findings(grave[:MOST_LINES])
        message = f'Stopped by {len(grave):,} of the findings (fail_on = "{job.fail_on}"). The last outputs stand.'
        outcome.end("stopped", FINDINGS_AT_THRESHOLD, message)
        return

    broken += _deliver(job, warehouse, memory, outcome)
    outcome.lines += broken
    outcome.end("done", OWN_FILES_BROKEN if broken else DONE, f"The reports start at {folder / 'index.html'}")
    memory.state.delivered, memory.state.exit_code = made_from, outcome.exit_code
    memory.save()


def _deliver(job: Job, warehouse: Warehouse, memory: Memory, outcome: Outcome) -> list[str]:
    """The reports are swapped in just before PostgreSQL commits, so that if either fails, neither changes."""
    from firstyear import reporting
    from firstyear.warehouse.publish.postgres import publish

    with warehouse.reading(job.suppress) as connection:
        revisions = memory.revisions(connection)
        news = memory.news(connection)
        scope = reporting.scope_of(connection, *map(job.report.get, ("place", "source", "period")), job.suppress)  # type: ignore[call-arg]
        rendered = reporting.render(
            warehouse.store,
            connection,
            job.report["names"],
            scope,
            warehouse.progress,
            index=True,
            revisions=revisions,
            news=news,
        )
        with delivery.swapping(job.report["output"], rendered.files, job.suppress) as swap:
            interrupts.check()
            if job.publish:
                target = job.publish["url"], job.publish["prefix"], warehouse.progress
                tables = publish(connection, warehouse.store, *target, suppressed=bool(job.suppress), last_step=swap)
                outcome.lines.append(f"Published {len(tables)} tables.")
            else:
                swap()
    memory.accept_figures()
    outcome.revised = revisions
    if news:
        latest = "{place}, {period}: {rate:.1f}".format_map(news[0])
        outcome.lines.append(plain(f"New infant mortality rates: {len(news):,}, such as {latest}."))
    if revisions:
        outcome.lines.append(f"Revised {len(revisions):,} of the figures already reported; revisions.html lists them:")
    for row in revisions[:MOST_LINES]:
        *keys, old, new = row.values()
        outcome.lines.append(plain(f"  {', '.join(keys)}: {old:.3f} > {'withdrawn' if new is None else f'{new:.3f}'}"))
    return [f"Not rendered: {problem}" for problem in rendered.broken]
