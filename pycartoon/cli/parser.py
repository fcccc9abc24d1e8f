"""The command's flags. Those of the styles are derived from their fields."""

import argparse
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

import pycartoon
from pycartoon.formats.settings import MAX_PIXELS
from pycartoon.pipeline.registry import DEFAULT_STYLE, STYLES, styles_with
from pycartoon.pipeline.style import Option, options_of

_USAGE = "pycartoon INPUT... [-o OUTPUT] [-s STYLE] [options]"
_EXAMPLES = """\
examples:
  pycartoon photo.jpg                    writes photo.cartoon.jpg
  pycartoon photo.jpg -s poster --palette "#1c2541,#e4572e,#f6e7cb" -o out.svg
  pycartoon --compare photo.jpg          every style on one sheet, each with its flags
  pycartoon photos/ -r -o cartoons/      a whole tree; run it again to resume
  pycartoon clip.mp4 --duration 3        try three seconds of a video
"""
_OPTION_PREFIX = "option_"
_RIVALS = ("colors", "palette")
_PLACEHOLDERS = {"flag": "", "map": "FILE", "palette": "COLORS", "word": "NAME", "number": "X"}


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        if message == "argument --palette: expected one argument":
            message += ": put the colours in quotes, since # starts a comment in the shell"
        raise UsageError(message)


class _Help(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        print(help_text(self.const, parser.get_default("style")))
        parser.exit()


def flag_for(option: str) -> str:
    return "--" + option.replace("_", "-")


def build_parser(everything: bool = True, style: str = DEFAULT_STYLE) -> argparse.ArgumentParser:
    parser = _Parser(
        "pycartoon",
        _USAGE,
        "Turn photos and videos into cartoons. INPUT is a file, a folder, a pattern, or - (stdin).",
        formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 26, 100),
        add_help=False,
        allow_abbrev=False,  # or a new flag could break a script that shortens an old one
    )
    parser.set_defaults(style=style)
    add = parser.add_argument

    def rare(text: str) -> str:
        return text if everything else argparse.SUPPRESS

    add("inputs", nargs="*", help=argparse.SUPPRESS)
    add("-o", "--output", metavar="PATH", help="a file, a folder, or - for standard output")
    add("-s", "--style", choices=STYLES, metavar="NAME", help=", ".join(STYLES))
    add("-r", "--recursive", action="store_true", help="go into subfolders, mirroring the tree")
    add("--overwrite", action="store_true", help="replace outputs that exist")
    add("--format", metavar="NAME", help="jpeg, png, webp, gif, svg, mp4, webm, ...")
    add("--quality", type=int, metavar="N", help="of lossy images, 1 to 100")
    add("--max-size", type=int, metavar="N", help="reduce the longer side to N pixels")
    add("--max-pixels", type=int, metavar="N", help=rare(f"refuse more than N ({MAX_PIXELS:,})"))
    add("--threads", type=int, metavar="N", help="cores to use (all)")
    add("--scheduler", metavar="ADDRESS", help=rare("run the batch on this Dask cluster"))
    add("-q", "--quiet", action="store_true", help="print only errors")
    add("--preview", action="store_true", help="choose a look by eye, in the browser")
    add("--port", type=int, metavar="N", help=rare("for --preview (a free one)"))
    add("--compare", action="store_true", help="write one labelled sheet of all styles")
    add("--stages", metavar="DIR", help=rare("write the intermediate pictures there"))
    add("--demo", action="store_true", help="cartoonize the bundled photo")
    add("--version", action="version", version=_version(), help=rare("print the version"))
    add("-h", "--help", action=_Help, nargs=0, const=False, help=argparse.SUPPRESS)
    add("--help-all", action=_Help, nargs=0, const=True, help="every option, with its range")

    if everything:
        add = parser.add_argument_group("video").add_argument
    add("--start", type=float, metavar="SECONDS", help="begin a video here")
    add("--duration", type=float, metavar="SECONDS", help="take this much of it")
    add("--codec", metavar="NAME", help=rare("h264, hevc, vp9, av1, prores, ..."))
    add("--crf", type=int, metavar="N", help=rare("quality; lower is better and larger"))

    # Styles share flags, and the chosen style's rules hold. The other styles' flags are known only
    # so that an error can say whose they are. help_text lists them all, style by style.
    options = {name: o for other in STYLES.values() for name, o in options_of(other).items()}
    options |= options_of(STYLES[style])
    for name, option in options.items():
        action = "store_true" if option.kind == "flag" else "store"
        dest, hidden = _OPTION_PREFIX + name, argparse.SUPPRESS
        parser.add_argument(flag_for(name), action=action, dest=dest, default=hidden, help=hidden)
    return parser


def help_text(everything: bool, chosen: str = DEFAULT_STYLE) -> str:
    """The short one explains the options of the chosen style, and only names the others'."""
    styles = [_style_help(name, everything, everything or name == chosen) for name in STYLES]
    if not everything:
        styles = ["".join(["styles (-s NAME --help explains that one's options):\n", *styles])]
    return "\n".join([build_parser(everything).format_help(), *styles, _EXAMPLES]).rstrip()


def _style_help(name: str, everything: bool, explains: bool) -> str:
    about = (STYLES[name].__doc__ or "").rstrip(".")
    lines = [f"{name}{' (the default)' * (name == DEFAULT_STYLE)}: {about[0].lower()}{about[1:]}"]
    shown = {
        f"{flag_for(field)} {_PLACEHOLDERS.get(option.kind, 'N')}": option
        for field, option in options_of(STYLES[name]).items()
        if everything or not option.advanced
    }
    if explains:
        lines += [f"  {flag:<22}  {o.help}{_limits(o, everything)}" for flag, o in shown.items()]
    else:
        lines.append("  " + "  ".join(shown))
    return "\n".join(lines) + "\n"


def parse(argv: Sequence[str] | None) -> tuple[argparse.Namespace, dict[str, Any]]:
    """The flags, and the chosen style's options. A map or a palette is still as it was typed."""
    words = list(sys.argv[1:] if argv is None else argv)
    end = words.index("--") if "--" in words else len(words)  # intermixed parsing ignores it
    style = _chosen_style(words[:end])
    arguments = build_parser(style=style).parse_intermixed_args(words[:end])
    arguments.inputs += words[end + 1 :]
    arguments.style_flags = []  # as they were typed
    known, options = options_of(STYLES[arguments.style]), {}
    for key, text in vars(arguments).items():
        if not key.startswith(_OPTION_PREFIX):
            continue
        name = key.removeprefix(_OPTION_PREFIX)
        if name not in known:
            owners = styles_with(name)
            raise UsageError(
                f"{flag_for(name)} is an option of {_in_words(owners)}, "
                f"not of {arguments.style}: add -s {owners[0]}"
            )
        options[name] = _value(name, known[name], text)
        arguments.style_flags += [flag_for(name)] if text is True else [flag_for(name), text]
    if all(name in options for name in _RIVALS):
        flags = _in_words([flag_for(name) for name in _RIVALS])
        raise UsageError(f"{flags} contradict each other: give only one of them")
    return arguments, options


def _in_words(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _chosen_style(words: list[str]) -> str:
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.add_argument("-s", "--style", choices=STYLES, default=DEFAULT_STYLE)
    for short in "-r", "-q":  # they may be joined to it, as in -rs adaptive
        parser.add_argument(short, action="store_true")
    return str(parser.parse_known_args(words)[0].style)


def _value(name: str, option: Option, text: Any) -> Any:
    if option.kind in ("flag", "map", "palette", "word") or text in option.words:
        return text
    try:
        return float(text) if option.kind == "number" else int(text)
    except ValueError:
        kind = "a number" if option.kind == "number" else "an integer"
        allowed = " or ".join([kind, *option.words])
        raise UsageError(f"{flag_for(name)} takes {allowed}, not {text!r}") from None


def _limits(option: Option, everything: bool) -> str:
    if option.kind in ("flag", "map", "palette"):
        return ""
    allowed = list(option.words)
    if option.kind != "word" and everything:
        allowed.insert(0, f"{option.low:g} to {option.high:.10g}" + " odd" * (option.kind == "odd"))
    default = option.default
    shown = (
        "automatic" if default is None else f"{default:.3g}" if type(default) is float else default
    )
    also = "or " if option.kind != "word" and not everything else ""
    return (f"; {also}{' | '.join(allowed)}" if allowed else "") + f" ({shown})"


def _version() -> str:
    info = pycartoon.build_info()
    return f"pycartoon {info['version']} ({info['simd']}, {info['threads']} threads)"
