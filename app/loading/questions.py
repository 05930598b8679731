"""A reader's question, with the answers that have been tried and load, each as a whole command."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from firstyear.loaders import registry
from firstyear.loaders.labels.periods import ANY_YEAR
from firstyear.loaders.options import Options
from firstyear.loading.options import command_for
from firstyear.loading.overview import overview_of
from firstyear.warehouse.errors import Choice, FirstyearError, InputError, Question
from firstyear.warehouse.resources import Resources

MOST_ANSWERS, MOST_TRIALS, DEEPEST = 5, 16, 4
_STAND_IN = "2020"


class Answer(NamedTuple):
    meaning: str
    options: Options
    headline: str

    def __str__(self) -> str:
        return f"If {self.meaning}" + (f" ({self.headline})" if self.headline else "")


class OpenQuestion(InputError):
    """A refusal that any one of its answers cures."""

    def __init__(
        self, question: InputError, path: str, answers: list[Answer], folder: Path | None, *, is_alone: bool
    ) -> None:
        self.path, self.answers, self.is_alone = path, answers, is_alone
        lines = ["Nothing was loaded." + ("" if is_alone else " Load the other files by themselves.")]
        for answer in answers:
            lines += [f"{answer}:", command_for([path], answer.options, folder)]
        super().__init__(question.file, question.problem, "\n".join(lines), row=question.row)

    def for_warehouse(self, folder: Path) -> OpenQuestion:
        return OpenQuestion(self, self.path, self.answers, folder, is_alone=self.is_alone)


@contextmanager
def answered(paths: Sequence[str], options: Options, resources: Resources, folder: Path | None) -> Iterator[None]:
    """A question that is raised inside gains the answers that load. With none, it stays as it was."""
    try:
        yield
    except Question as question:
        if question.path is None or not (answers := _Trials(question.path, resources).answers(question, options)):
            raise
        is_alone = [Path(path) for path in paths] == [Path(question.path)]
        raise OpenQuestion(question, question.path, answers, folder, is_alone=is_alone) from None


class _Trials:
    def __init__(self, path: str, resources: Resources) -> None:
        self._path, self._resources = path, resources
        self._tried: set[Options] = set()

    def answers(self, question: Question, options: Options, said: tuple[str, ...] = ()) -> list[Answer]:
        """One answer may lead to another question, and the command then answers both."""
        found: list[Answer] = []
        further = []
        for choice in question.choices:
            chosen = _with(options, choice)
            if (
                chosen == options
                or chosen in self._tried
                or len(self._tried) >= MOST_TRIALS
                or len(found) >= MOST_ANSWERS
            ):
                continue
            self._tried.add(chosen)
            try:
                found.append(Answer(", and ".join((*said, choice.meaning)), chosen, self._headline(chosen)))
            except Question as raised:
                further.append((raised, chosen, (*said, choice.meaning)))
            except FirstyearError:
                continue
        for next_question, chosen, meanings in further if len(said) + 1 < DEEPEST else ():
            if not _gainsays(next_question, chosen):
                found += self.answers(next_question, chosen, meanings)
        return found[:MOST_ANSWERS]

    def _headline(self, options: Options) -> str:
        """A year that only the user knows is tried with a stand-in."""
        tried = replace(options, year=_STAND_IN) if options.year == ANY_YEAR else options
        readings = list(registry.read([self._path], tried, self._resources))
        headline = overview_of(readings[0]).headline
        return headline if tried is options else headline.replace(f", {_STAND_IN}", f", {ANY_YEAR}", 1)


def _with(options: Options, choice: Choice) -> Options:
    changes: dict[str, Any] = {
        name: tuple(dict.fromkeys((*getattr(options, name), *value))) if isinstance(value, tuple) else value
        for name, value in choice.options.items()
    }
    return replace(options, **changes)


def _gainsays(question: Question, options: Options) -> bool:
    """Whether the new question asks again about a column that has just been named, whose answer was thus wrong."""
    named = {entry.partition("=")[2] for entry in options.column}
    return any(
        entry.partition("=")[2] in named for choice in question.choices for entry in choice.options.get("column", ())
    )
