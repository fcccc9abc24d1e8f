"""The `pycartoon` command: from flags to work, and from its outcome to an exit status."""

import argparse
import os
import shutil
import signal
import sys
import tempfile
import threading
import warnings
from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, NoReturn

from pycartoon._errors import describe, naming
from pycartoon.batch.patterns import expanded
from pycartoon.batch.plan import Job, plan
from pycartoon.batch.run import WAKE_EVERY, FileResult, run_locally, run_on
from pycartoon.cli import style_files
from pycartoon.cli.cluster import cluster_executor
from pycartoon.cli.console import Console, about_passed_over
from pycartoon.cli.parser import UsageError, parse
from pycartoon.convert import atomic, names, sheets
from pycartoon.convert.comparison import write_comparison
from pycartoon.convert.job import convert
from pycartoon.formats import registry as formats
from pycartoon.formats.common.observer import Observer
from pycartoon.formats.settings import Settings, UnscaledSettings
from pycartoon.pipeline.registry import STYLES, resolve_style
from pycartoon.pipeline.style import options_of
from pycartoon.preview.photos import DEMO_PHOTO

FAILED, MISUSED, INTERRUPTED = 1, 2, 130
_SHEET_FORMAT = "jpeg"
_HIGHEST_PORT = 65535
_COPIED_BYTES = 65536
_NOT_FOR_PREVIEW = ("output", "recursive", "scheduler", "compare", "stages")


def main(argv: Sequence[str] | None = None) -> int:
    console = Console(quiet=False)
    try:
        arguments, options = parse(argv)
        console = Console(arguments.quiet)
        with ExitStack() as stack:
            stack.enter_context(warnings.catch_warnings())
            warnings.filterwarnings("ignore", module="PIL")  # about metadata, or before an error
            if threading.current_thread() is threading.main_thread():
                before = signal.signal(signal.SIGTERM, signal.default_int_handler)
                stack.callback(signal.signal, signal.SIGTERM, before)
            try:
                settings = _settings(arguments, options)
                if arguments.preview:
                    _preview(arguments, options, settings, console)
                return _run(arguments, settings, console, stack)
            except KeyboardInterrupt:  # writers close their files before any spool is removed
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                atomic.abandon_unfinished()
                raise
    except UsageError as error:
        console.error(f"{error} (see pycartoon --help)")
        return MISUSED
    except (OSError, ValueError, ImportError) as error:
        console.error(str(error))
        return FAILED
    except KeyboardInterrupt:
        console.close()
        console.error("interrupted: finished files are kept")
        os._exit(INTERRUPTED)  # a normal exit would wait for the threads that are inside a codec


def _settings(arguments: argparse.Namespace, options: dict[str, Any]) -> Settings:
    given = {f.name: getattr(arguments, f.name) for f in fields(Settings) if f.name != "style"}
    known = options_of(STYLES[arguments.style])
    texts = {name: text for name, text in options.items() if known[name].kind in style_files.KINDS}
    options = {name: value for name, value in options.items() if name not in texts}
    is_unscaled = "scale" in known and "scale" not in options
    try:
        settings = (UnscaledSettings if is_unscaled else Settings)(
            style=resolve_style(arguments.style, options),
            **{name: value for name, value in given.items() if value is not None},
        )
    except (TypeError, ValueError) as error:
        raise UsageError(str(error)) from error
    loaded = {
        name: style_files.load_option(name, known[name], text, settings)
        for name, text in texts.items()
    }
    return replace(settings, style=resolve_style(settings.style, loaded))


def _preview(
    arguments: argparse.Namespace, options: dict[str, Any], settings: Settings, console: Console
) -> NoReturn:
    from pycartoon.preview.looks import download_formats
    from pycartoon.preview.server import ANY_FREE_PORT, serve

    photos = [name for argument in arguments.inputs for name in expanded(argument)]
    photos += [str(DEMO_PHOTO)] * (arguments.demo or not photos)
    if len(photos) > 1 or photos[0] in ("", "-") or os.path.isdir(photos[0]):
        raise UsageError("--preview takes the file of one photo: open others in its page")
    for name in _NOT_FOR_PREVIEW:
        if getattr(arguments, name):
            raise UsageError(f"--preview only shows a page: leave --{name} out")
    offered = download_formats(type(settings.style))
    if settings.format and formats.by_name(settings.format).name not in offered:
        raise UsageError(f"--preview offers {arguments.style} as {', '.join(offered)}: choose one")
    port = arguments.port or ANY_FREE_PORT
    if not 0 <= port <= _HIGHEST_PORT:
        raise UsageError(f"--port must be from 0 to {_HIGHEST_PORT}, not {port}")
    known = options_of(settings.style)
    maps = {name: Path(text) for name, text in options.items() if known[name].kind == "map"}

    def announce(address: str) -> None:
        print(address, flush=True)
        console.say("the preview is running: Ctrl-C ends it")

    try:
        serve(Path(photos[0]), maps, settings, port, announce)
    except KeyboardInterrupt:
        os._exit(0)  # this is its usual end, and no drawing is worth waiting for


def _run(
    arguments: argparse.Namespace, settings: Settings, console: Console, stack: ExitStack
) -> int:
    arguments.inputs = [name for argument in arguments.inputs for name in expanded(argument)]
    inputs, output = arguments.inputs, arguments.output
    if arguments.port is not None:
        raise UsageError("--port is the preview's: add --preview")
    if arguments.demo and inputs:
        raise UsageError("--demo takes no INPUT")
    if not arguments.demo and not inputs:
        raise UsageError("give a photo, a video or a folder, or try --demo")
    if "" in (*inputs, output, arguments.stages):
        raise UsageError("a path is empty")
    is_batch = len(inputs) > 1 or any(map(os.path.isdir, inputs))
    is_local_only = (
        arguments.compare or arguments.stages or arguments.demo or "-" in (*inputs, output)
    )
    if is_local_only and (is_batch or arguments.scheduler):
        raise UsageError("--compare, --stages, --demo and - work on one local file, not on a batch")
    if arguments.compare and arguments.stages:
        raise UsageError("choose --compare or --stages")
    is_unclear = is_batch and output and not names.is_folder(output)
    if is_unclear and (
        formats.by_suffix(Path(output), formats.writable()) or os.path.isfile(output)
    ):
        raise UsageError(f"{output} names a file, but several inputs need a folder")

    # Work runs in threads, so that this one is free to take Ctrl-C.
    pool = ThreadPoolExecutor(settings.cores, "pycartoon-file")
    stack.callback(pool.shutdown, wait=False, cancel_futures=True)
    if is_batch or arguments.scheduler:
        return _run_batch(arguments, settings, is_batch, console, pool)
    return _run_one(arguments, settings, console, pool, stack)


def _run_batch(
    arguments: argparse.Namespace,
    settings: Settings,
    is_batch: bool,
    console: Console,
    pool: ThreadPoolExecutor,
) -> int:
    sources = [Path(name) for name in arguments.inputs]
    output = arguments.output and Path(arguments.output)
    jobs = partial(plan, sources, output, settings.format, arguments.recursive)
    console.expect_files(lambda: sum(1 for _ in jobs()))
    passed_over: Counter[str] = Counter()
    if not arguments.scheduler:
        outcome = run_locally(pool, jobs(passed_over), settings, console.result, console.frames)
    else:
        is_named = not is_batch and output and not names.is_folder(arguments.output)
        with cluster_executor(arguments.scheduler) as executor:
            todo = iter([Job(sources[0], output)]) if is_named else jobs(passed_over)
            outcome = run_on(executor, todo, settings, console.result)
    if not (outcome.done or outcome.skipped or outcome.failures):
        console.close()
        hint = "check the path" if arguments.recursive else "add --recursive to look in subfolders"
        console.error(
            f"{', '.join(arguments.inputs)}: no image or video is there: {hint}"
            + about_passed_over(passed_over)
        )
        return FAILED
    console.summary(outcome, passed_over)
    return FAILED if outcome.failures else 0


def _run_one(
    arguments: argparse.Namespace,
    settings: Settings,
    console: Console,
    pool: ThreadPoolExecutor,
    stack: ExitStack,
) -> int:
    name, output = DEMO_PHOTO if arguments.demo else arguments.inputs[0], arguments.output
    to_stdout = output == "-" or (name == "-" and output is None and not arguments.stages)
    if to_stdout and sys.stdout.isatty():
        raise UsageError("standard output is a terminal: redirect it, or name a file with -o")
    source = Path(name)
    if name == "-" or to_stdout:  # codecs need to seek, and a failure must print no picture
        spool = Path(stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True)))
        console.hidden_prefix = f"{spool}{os.sep}"
    if name == "-":
        source = spool / "stdin"
        with naming(source, "read"), source.open("wb") as file:
            shutil.copyfileobj(sys.stdin.buffer, file)

    kind = names.default_format(
        source, settings.format or (_SHEET_FORMAT if arguments.compare else None)
    )
    if to_stdout:
        destination = spool / f"stdout{kind.suffixes[0]}"
    elif output is None or names.is_folder(output):
        folder = Path(output or ("." if arguments.demo else source.parent))
        destination = folder / names.default_name(source, kind)
        if arguments.compare:
            destination = destination.with_stem(destination.stem + ".compare")
    else:
        destination = Path(output)

    observer = Observer(partial(console.frames, source))
    steps: list[tuple[Callable[[Path, Path, Settings, Observer], object], Path]] = []
    if arguments.stages:
        steps.append((sheets.write_stages, Path(arguments.stages)))
    if arguments.compare:
        steps.append((partial(write_comparison, style_flags=arguments.style_flags), destination))
    elif not arguments.stages or output is not None:
        steps.append((convert, destination))
    try:
        for step, path in steps:
            work = pool.submit(step, source, path, settings, observer)
            while not work.done():
                wait([work], WAKE_EVERY)
            work.result()
    except Exception as error:
        message = describe(error, source, *(path for _, path in steps))
        console.result(FileResult(source, None, "failed", message))
        return FAILED
    console.result(FileResult(source, destination, "done", None, tuple(observer.notices)))
    if to_stdout:
        _send_to_stdout(destination)
    else:
        console.say("wrote " + " and ".join(str(path) for _, path in steps))
    return 0


def _send_to_stdout(path: Path) -> None:
    """Past Python's buffer, which would fail again at exit, and with another status."""
    stream = getattr(sys.stdout.buffer, "raw", sys.stdout.buffer)
    with naming(Path("stdout"), "write"), path.open("rb") as file:
        while block := file.read(_COPIED_BYTES):
            while block:
                block = block[stream.write(block) or 0 :]
