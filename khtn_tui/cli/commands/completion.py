"""`khtn completion`: a script for bash or zsh, made from the commands' own parsers."""

import argparse
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from shlex import quote

from engine.language import say
from khtn_tui.cli.dispatch import COMMANDS, app_parser, command_parser

EXAMPLE = 'eval "$(khtn completion bash)"'

_NAMES_A_FILE = re.compile(r"FILE|PROJECT|OTHER|\.toml")  # in a metavar

_BASH = """\
_khtn() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD-1]} command=khtn word files=
    local -a offers=()
    [[ $current == = ]] && current=
    [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD-2]}
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
%(choose)s
    COMPREPLY=()
    for word in "${offers[@]}"; do
        [[ $word == "$current"* ]] && COMPREPLY+=("$word")
    done
    if [[ -n $files && ${#COMPREPLY[@]} == 0 ]]; then compopt -o default; fi
}
complete -F _khtn khtn
"""
_ZSH = """\
#compdef khtn
_khtn() {
    local current=$words[CURRENT] previous=$words[CURRENT-1] command=khtn word files=
    local -a offers
    if [[ $current == --*=* ]]; then previous=${current%%%%=*}; compset -P 1 '*='; fi
    for word in "${(@)words[2,CURRENT-1]}"; do
%(choose)s
    _describe khtn offers && return
    [[ -n $files ]] && _files
}
if [[ $funcstack[1] == _khtn ]]; then _khtn "$@"; else compdef _khtn khtn; fi
"""
# The same in both shells: find the command so far, then set `offers` and `files` for the word at the cursor.
_CHOOSE = """\
        case "$command $word" in %(commands)s) command="$command $word" ;; esac
    done
    case "$command $previous" in
%(values)s
        *) case "$command $current" in
%(words)s
        esac ;;
    esac"""


@dataclass(frozen=True)
class Offer:
    words: Mapping[str, str]  # each with its description
    files: bool = False


@dataclass(frozen=True)
class Command:
    line: str  # such as "khtn calc tyre"
    flags: Offer
    positionals: Offer
    values: Mapping[str, Offer]  # by the flag that takes them


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh"), help=say("the shell to complete in", "자동 완성을 쓸 셸"))


def run(arguments: argparse.Namespace) -> int:
    print(script(arguments.shell), end="")
    return 0


def script(shell: str) -> str:
    root, *commands = _commands()
    values, words = [], []
    for command in sorted((root, *commands), key=lambda command: -len(command.line)):  # the first match wins
        values += [_case(quote(f"{command.line} {flag}"), offer, shell) for flag, offer in command.values.items()]
        words.append("    " + _case(quote(f"{command.line} -") + "*", command.flags, shell))
        words.append("    " + _case(quote(f"{command.line} ") + "*", command.positionals, shell))
    choose = _CHOOSE % {
        "commands": " | ".join(quote(command.line) for command in commands),
        "values": "\n".join(values),
        "words": "\n".join(words),
    }
    return (_BASH if shell == "bash" else _ZSH) % {"choose": choose}


def _commands() -> Iterator[Command]:
    actions = app_parser()._actions  # argparse has no public way to list them
    yield _described("khtn", actions, {name: str(summary) for name, summary in COMMANDS.items()})
    everywhere = [action for action in actions if "--lang" in action.option_strings]
    for name in COMMANDS:
        yield from _with_subcommands(f"khtn {name}", command_parser(name), everywhere)


def _with_subcommands(line: str, parser: argparse.ArgumentParser, shared: list[argparse.Action]) -> Iterator[Command]:
    children = {
        name: child
        for action in parser._actions
        if isinstance(action, argparse._SubParsersAction)
        for name, child in action.choices.items()
    }
    yield _described(line, parser._actions + shared, {name: c.description or "" for name, c in children.items()})
    for name, child in children.items():
        yield from _with_subcommands(f"{line} {name}", child, shared)


def _described(line: str, actions: Sequence[argparse.Action], subcommands: Mapping[str, str]) -> Command:
    positionals = [_values_of(action) for action in actions if not action.option_strings]
    words = {word: "" for offer in positionals for word in offer.words} | dict(subcommands)
    flags = {flag: action for action in actions for flag in action.option_strings}
    return Command(
        line,
        flags=Offer({flag: _summary(action) for flag, action in flags.items()}),
        positionals=Offer(words, any(offer.files for offer in positionals)),
        values={flag: _values_of(action) for flag, action in flags.items() if action.nargs != 0},
    )


def _values_of(action: argparse.Action) -> Offer:
    names_a_file = bool(_NAMES_A_FILE.search(str(action.metavar or action.dest.upper())))
    return Offer(dict.fromkeys(map(str, action.choices or ()), ""), names_a_file)


def _summary(action: argparse.Action) -> str:
    return say("show the help", "도움말") if action.dest == "help" else (action.help or "").replace("%%", "%")


def _case(pattern: str, offer: Offer, shell: str) -> str:
    entries = (
        f"{word}:{' '.join(description.split())}" if description and shell == "zsh" else word
        for word, description in offer.words.items()
    )
    return f"        {pattern}) offers=({' '.join(map(quote, entries))}){' files=yes' * offer.files} ;;"
