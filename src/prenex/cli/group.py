"""The `prenex` command, which loads a subcommand only to run it."""

from __future__ import annotations

import os
from importlib import import_module
from typing import TYPE_CHECKING

import click

from prenex import __version__
from prenex.cli import COMMANDS, is_command
from prenex.cli.console import guarded
from prenex.cli.options import inline_texts

if TYPE_CHECKING:
    from click.shell_completion import CompletionItem

_EXAMPLES = """\b
Examples:
  prenex solve -e 'forall p. exists q. p <-> q'
  prenex solve game.qcir --timeout 60 --certificate game.aig
  prenex check game.qcir game.aig
  prenex convert game.qcir -o game.qdimacs.gz
  prenex explain -e 'exists q. forall p. p <-> q' --method splitting
  prenex eliminate -e 'exists y. x < y & y < z'

`prenex FILE` means `prenex solve FILE`. `prenex COMMAND --help` tells more.
"""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return [name for group in COMMANDS.values() for name in group]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"prenex.cli.{cmd_name}").command if is_command(cmd_name) else None

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.list_commands(ctx)))
        for title, group in COMMANDS.items():
            with formatter.section(title):
                formatter.write_dl([(name.ljust(width), job) for name, job in group.items()])

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        from click.shell_completion import CompletionItem

        jobs = [job for group in COMMANDS.values() for job in group.items()]
        items = [
            CompletionItem(name, help=job) for name, job in jobs if name.startswith(incomplete)
        ]
        options = click.Command.shell_complete(self, ctx, incomplete)
        return items + options or [CompletionItem(incomplete, type="file")]

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and not is_command(args[0]) and args[0] not in ("-h", "--help", "--version"):
            self._refuse_misspelt_command(ctx, args[0])
            args = ["solve", *args]
        return super().parse_args(ctx, args)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if command and not ctx.resilient_parsing:
            rest = inline_texts(command, rest)
        return name, command, rest

    def _refuse_misspelt_command(self, ctx: click.Context, word: str) -> None:
        if word.isalpha() and not os.path.exists(word) and not ctx.resilient_parsing:
            from difflib import get_close_matches

            close = get_close_matches(word, self.list_commands(ctx), n=1)
            advice = f" Did you mean '{close[0]}'?" if close else ""
            ctx.fail(f"No such command or file '{word}'.{advice}")

    def invoke(self, ctx: click.Context) -> None:
        invoke = super().invoke
        ctx.exit(guarded(lambda: invoke(ctx)))


@click.group(
    cls=_Commands, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.version_option(__version__, message="prenex %(version)s")
def prenex() -> None:
    """Decide quantified formulas, prove the answer and show the work."""
