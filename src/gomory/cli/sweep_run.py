"""`gomory sweep`: from its options to its summary."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from gomory.atomic import named_writer
from gomory.cli.common import Numerals, is_terminal, row_patterns
from gomory.cli.group import ANSWERED, UNPROVEN, tell
from gomory.cli.parameters import read_inputs
from gomory.cli.sweep_options import Options, varied_grid
from gomory.cli.targets import check_outputs, check_outside
from gomory.errors import InputError, warn
from gomory.formats.editions import Edition
from gomory.formats.models.reading import read_model
from gomory.formats.tables.columns import TEXT, contiguous, has_fraction
from gomory.formats.tables.outputs import CsvFile, CsvStream, Output, ParquetFile, TerminalTable
from gomory.formats.tables.scenarios import open_scenarios
from gomory.model import counted
from gomory.options import Deadline, usable_cores
from gomory.parametric.value_function import with_inputs
from gomory.points.inputs import Inputs
from gomory.points.row_names import RowNames
from gomory.results import STATUS_WORDS, Status
from gomory.runs.cluster import Recipe, cluster_answers, connect
from gomory.runs.sources import GridSource, Piece, Source, TableSource
from gomory.runs.stored import StoredRun, carried_headings, stored_edition
from gomory.runs.streaming import (
    Answer,
    Job,
    Pace,
    local_answers,
    number_positions,
    result_schema,
    write_behind,
)

if TYPE_CHECKING:
    from gomory.cli.sweep_audit import Audit
    from gomory.cli.sweep_plot import Plot

Solve = Callable[[Job, Iterable[Piece]], Generator[Answer, None, None]]


def run(options: Options) -> int:
    """Run the sweep and return the exit code."""
    began = time.monotonic()
    outputs = {"-o": options.output or "-", "--plot": options.plot}
    check_outputs(outputs, [options.model_file, options.points])
    kind, write = _output_kind(options), Numerals(options.exact)
    if kind == "folder" and options.plot:
        check_outside(str(options.output), "--plot", options.plot)
    edition = stored_edition(str(options.output)) if kind == "folder" else Edition()
    model = read_model(options.model_file, options.tidy, "--tidy", options.encoding, edition)
    inputs = read_inputs(model, options.parameter)
    prices = tuple(row_patterns(model, options.prices))
    with _signals_interrupt(), ExitStack() as stack:
        source = _open_source(options, inputs, kind == "folder", edition, stack)
        if edition.is_earlier and edition.differences:
            warn(
                f"the run in {options.output} goes on as it began, when gomory "
                f"{' and '.join(edition.differences)}; for today's reading, use a new folder"
            )
        if idle := [name for name in inputs.parameters if name not in source.rows]:
            warn(f"the points do not name the parameter {idle[0]!r}, so it changes nothing")
        plot = None
        if options.plot is not None:
            from gomory.cli.sweep_plot import Plot

            plot = Plot(options.plot, inputs, source)
        as_text = kind not in ("folder", "parquet")
        schema = result_schema(
            inputs,
            source,
            solutions=options.solutions,
            as_text=as_text,
            floats=options.floats,
            prices=prices,
        )
        inputs_left = inputs.without_bounds(source.open_bounds)
        solve, audit = _open_solver(options, inputs_left, stack), None
        if options.audit:
            from gomory.cli.sweep_audit import Audit

            answers = schema.names[len(source.rows) : len(source.rows) + 2]
            audit = Audit(options.audit, with_inputs(inputs_left), source, answers)
        readers = [reader for reader in (plot, audit) if reader is not None]
        deadline = None if options.time_limit is None else time.time() + options.time_limit
        time_left = Deadline(options.time_limit)
        job = Job(
            tuple(source.rows),
            schema,
            options.solutions,
            options.method,
            options.point_time_limit,
            deadline,
            prices,
            is_repeatable=options.threads == 1 and options.chunk_size is not None,
        )
        sweep = _Sweep(
            options, source, job, solve, Pace(model, _threads(options), options.chunk_size)
        )
        if kind == "folder":
            flags = options.floats, bool(options.tidy), options.tolerance, edition
            sweep.store(StoredRun(str(options.output), inputs, source, schema, *flags), readers)
        else:
            sweep.write(
                _open_output(kind, str(options.output), source, schema, write, stack), readers
            )
        seconds = time.monotonic() - began
        audit = None if sweep.unsolved else audit
        is_sound = audit is None or audit.run(time_left, options.point_time_limit)
    if not options.quiet or sweep.unsolved:
        tell(sweep.summary(seconds, as_text, write.note()))
    if audit is not None and not (options.quiet and is_sound):
        for line in audit.report():
            tell(line)
    if plot is not None and not sweep.unsolved:
        plot.draw()
    return UNPROVEN if sweep.unsolved or sweep.counts[Status.LIMIT] or not is_sound else ANSWERED


class _Sweep:
    """Moves answers from the solver to an output, and keeps count."""

    def __init__(
        self, options: Options, source: Source, job: Job, solve: Solve, pace: Pace
    ) -> None:
        self._options = options
        self._source = source
        self._job = job
        self._solve = solve
        self._pace = pace
        self._resumed = 0
        self._numbers = number_positions(job.rows, len(job.schema))
        self._text_columns = {i for i in self._numbers if job.schema.types[i] == TEXT}
        self._wrote_fractions = False
        self.counts: NDArray[np.int64] = np.zeros(len(Status), np.int64)

    @property
    def unsolved(self) -> int:
        """The number of points that have no line in the output yet."""
        return self._source.count - int(self.counts.sum())

    def write(self, output: Output, readers: Sequence[Plot | Audit]) -> None:
        """Send every point to a file or a stream."""

        def write(answer: Answer) -> None:
            output.write(answer.table)
            for reader in readers:
                reader.add(answer.table)

        try:
            with closing(self._answers([range(self._source.count)])) as answers:
                self._drain(answers, write)
            output.finish()
        except BaseException:
            output.abandon()
            raise

    def store(self, folder: StoredRun, readers: Sequence[Plot | Audit]) -> None:
        """Add the missing points to a folder. Those that the time limit cuts off stay missing."""
        self.counts += folder.counts
        self._resumed = int(folder.counts.sum())
        try:
            try:
                with closing(self._answers(folder.missing)) as answers:
                    self._drain(self._in_time(answers), folder.write)
            finally:
                folder.finish()
        except (KeyboardInterrupt, OSError) as error:
            error.add_note(f"the same command carries on from what is in {self._options.output}")
            raise
        for reader in () if self.unsolved else readers:
            for table in folder.tables(reader.columns):
                reader.add(table)

    def summary(self, seconds: float, as_text: bool, rounded: list[str]) -> str:
        """Return the closing line."""
        tally = [f"{n:,} {word}" for n, word in zip(self.counts, STATUS_WORDS, strict=True) if n]
        parts = [f"{counted(self._source.count, 'point')} in {_duration(seconds)}"]
        parts[0] += f": {', '.join(tally)}" if tally else ""
        if self._resumed:
            parts.append(f"{self._resumed:,} were already stored")
        if self.unsolved:
            parts.append(f"{self.unsolved:,} are left at the time limit, for the same command")
        if self._options.output not in (None, "-"):
            parts.append(f"results in {self._options.output}")
        if rounded:
            parts += rounded
        elif as_text and self._wrote_fractions:
            parts.append("some numbers are fractions such as 2/3: --floats writes decimals")
        elif not as_text and self._text_columns:
            first = self._job.schema.names[min(self._text_columns)]
            more = len(self._text_columns) - 1
            which = f"{first!r} and {more:,} more are" if more else f"{first!r} is"
            advice = "" if self._options.floats else ": --floats writes doubles"
            parts.append(f"{which} text, to stay exact{advice}")
        return "; ".join(parts)

    def _answers(self, wanted: Sequence[range]) -> Generator[Answer, None, None]:
        return self._solve(self._job, self._source.pieces(wanted, self._pace.size))

    def _in_time(self, answers: Iterable[Answer]) -> Iterator[Answer]:
        for count, answer in enumerate(answers):
            if self._job.is_late():
                proven = answer.proven_part()
                # The rest of a chunk, solved by itself, could break its ties another way.
                if self._job.is_repeatable and 0 < len(proven.status) < len(answer.status):
                    if count:
                        return
                    warn(
                        "the time limit is too short for one chunk, so a part of it is stored, "
                        "and x may differ among ties from that of a run without a limit"
                    )
                yield proven
                return
            yield answer

    def _drain(self, answers: Iterable[Answer], write: Callable[[Answer], None]) -> None:
        shown = sys.stderr.isatty() if self._options.progress is None else self._options.progress
        bar = tqdm(
            total=self._source.count,
            initial=self._resumed,
            unit=" points",
            unit_scale=self._source.count >= 10_000,
            miniters=1,
            leave=False,
            dynamic_ncols=True,
            disable=self._options.quiet or not shown,
        )
        with bar, closing(write_behind(answers, write)) as written:
            for answer in written:
                self._pace.record(answer)
                self.counts += answer.counts()
                self._note_text(answer)
                bar.update(len(answer.status))

    def _note_text(self, answer: Answer) -> None:
        for position in self._numbers:
            if (column := answer.table.column(position)).type == TEXT:
                self._text_columns.add(position)
                self._wrote_fractions = self._wrote_fractions or has_fraction(contiguous(column))


def _output_kind(options: Options) -> str:
    path = options.output
    if path is None:
        return "terminal" if is_terminal() else "pipe"
    if path in ("-", "/dev/stdout"):
        return "pipe"
    if not path:
        raise InputError("-o needs the name of a file or a folder")
    suffix = os.path.splitext(path)[1].lower()
    if path.endswith(os.sep) or os.path.isdir(path):
        return "folder"
    if os.path.exists(path) and not os.path.isfile(path):
        return "device"
    if suffix not in ("", ".csv", ".parquet"):
        raise InputError(f"-o {path} must end in .csv or .parquet, or in / for a folder")
    return suffix[1:] or "folder"


def _as_it_began(folder: str, inputs: Inputs) -> RowNames:
    """Return the names that a stored run knew. Earlier versions knew fewer."""
    names = inputs.headings
    copied = [
        (heading, RowNames(inputs.model.rows))
        for heading in carried_headings(folder, "others")
        if not (inputs.parameters or all(map(inputs.is_row, names.candidates(heading))))
    ] or [
        (heading, names.without_entries())
        for heading in carried_headings(folder, "coefficients")
        if inputs.has_entries(names.candidates(heading))
    ]
    if copied:
        warn(
            f"the run in {folder} was started when a column such as {copied[0][0]!r} was "
            "only copied, so it goes on that way; for that column to count, use a new folder"
        )
    return copied[0][1] if copied else names


def _open_source(
    options: Options, inputs: Inputs, is_stored: bool, edition: Edition, stack: ExitStack
) -> Source:
    names = inputs.headings
    if options.points is None:
        return GridSource(varied_grid(names, options.vary))
    names = _as_it_began(options.output, inputs) if options.output else names
    mark = {"point": ".", "comma": ",", None: None}[options.decimal]
    table = open_scenarios(
        options.points,
        names,
        decimal=mark,
        sheet=options.sheet,
        tidy=options.tidy,
        code_page=options.encoding,
        edition=edition,
    )
    return TableSource(stack.enter_context(table), is_stored)


def _threads(options: Options) -> int:
    """Return how many threads solve one piece."""
    return options.threads or (usable_cores() if options.scheduler is None else 1)


def _open_solver(options: Options, inputs: Inputs, stack: ExitStack) -> Solve:
    z = with_inputs(inputs, options.tolerance, threads=options.threads, memory=options.memory)
    # Refuse a method that does not suit the model before anything is written.
    z.sweep(np.empty((0, len(inputs.model.rows)), int), method=options.method)
    if options.scheduler is None:
        return partial(local_answers, z)
    client = stack.enter_context(connect(options.scheduler))
    recipe = Recipe(inputs, _threads(options), options.memory, options.tolerance)
    return partial(cluster_answers, client, recipe)


def _open_output(
    kind: str, path: str, source: Source, schema: Any, write: Numerals, stack: ExitStack
) -> Output:
    copied = [position for position, row in enumerate(source.rows) if row is None]
    if kind == "terminal":
        return TerminalTable(tqdm.write, schema, number_positions(source.rows, len(schema)), write)
    if kind == "parquet":
        return ParquetFile(path, schema)
    if kind == "csv":
        return CsvFile(path, schema, copied)
    file = (
        sys.stdout.buffer if kind == "pipe" else stack.enter_context(named_writer(path, "w", path))
    )
    return CsvStream(file, schema, copied)


@contextmanager
def _signals_interrupt() -> Iterator[None]:
    """Clean up after `kill`, or a closed terminal, as after Ctrl-C."""
    with ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGTERM, signal.SIGHUP):
                if signal.getsignal(number) == signal.SIG_DFL:
                    signal.signal(number, signal.default_int_handler)
                    stack.callback(signal.signal, number, signal.SIG_DFL)
        yield


def _duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds < 60 else tqdm.format_interval(seconds)
