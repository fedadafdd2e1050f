"""The `windwave` command line. Each command imports its machinery late, so that --help is quick."""

import io
import sys
from pathlib import Path
from typing import Any

import click

from .._paths import DATA_VARIABLE, course_paths
from .teaching.commands import expected, grade, release
from .teaching.mark.command import mark


class Commands(click.Group):
    """Lists the commands in the order of use, and keeps file errors to one line."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except OSError as error:
            if error.filename is None:
                raise
            cure = "Choose another place, or check its permissions."
            raise click.ClickException(f"{error.filename}: {error.strerror}. {cure}") from None


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="wind-wave-course")
def main() -> None:
    """Wind & Wave Spectra: from a wind record to the loads on an offshore wind turbine."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # Not every console can show ✓ or σ.


@main.command()
@click.argument(
    "folder", metavar="[DIR]", default="my-course", type=click.Path(file_okay=False, path_type=Path)
)
@click.option("--no-launch", is_flag=True, help="Write the lessons, but do not open JupyterLab.")
@click.option("--update", is_flag=True, help="Bring in newer lessons, with your work carried over.")
def start(folder: Path, no_launch: bool, update: bool) -> None:
    """Put your copy of the course in DIR and open JupyterLab.

    DIR is my-course unless you name another. Run the command again to carry on: it adds what is
    missing, and without --update it changes nothing that is there.
    """
    from .student.folder import BACKUPS, write_student_folder
    from .student.launch import launch

    changes = write_student_folder(folder, update)
    kept = len(changes.current + changes.outdated + changes.unreadable)
    click.echo(f"{folder}: added {len(changes.added)} lesson(s), left {kept} as they were.")
    if changes.updated:
        click.echo(f"Updated {len(changes.updated)}. The old files are in {folder / BACKUPS}.")
    elif update and not (changes.added or changes.outdated or changes.unreadable):
        click.echo("All are up to date.")
    if changes.outdated:
        click.echo(f"Newer versions: {len(changes.outdated)}. Add --update to bring them in.")
    for name in changes.unreadable:
        click.echo(f"{name} is not a readable notebook. For a fresh copy, rename it.")
    if not no_launch:
        click.echo("Opening JupyterLab. To stop it, press Ctrl-C twice in this window.")
        sys.exit(launch(folder))


@main.command()
@click.argument(
    "notebooks",
    metavar="NOTEBOOK...",
    nargs=-1,
    required=True,
    type=click.Path(exists=True, path_type=Path),
)
def check(notebooks: tuple[Path, ...]) -> None:
    """Run notebooks from the top and print which exercises pass.

    A folder stands for the lessons and assignments in it. The files are not changed. The exit
    status is 0 if every exercise passes, and 1 if not.
    """
    from .student.rerun import check_notebooks

    sys.exit(0 if check_notebooks(notebooks) else 1)


@main.command()
@click.option(
    "--out",
    metavar="DIR",
    default="book",
    show_default=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="Where to write the book.",
)
@click.option(
    "--data",
    metavar="DIR",
    envvar=DATA_VARIABLE,
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Where to look for hoevsoere1hr.uvw.csv and sprogo_1.zip.  [default: data]",
)
@click.option("--live", is_flag=True, help="Add a site on which the course runs in the browser.")
@click.option(
    "--pyodide",
    metavar="DIR",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="With --live: serve this copy of Pyodide, in place of using its official address.",
)
@click.option(
    "--address",
    metavar="URL",
    help="With --live: where the book will be published. Colab installs the course from there.",
)
def build(
    out: Path, data: Path | None, live: bool, pyodide: Path | None, address: str | None
) -> None:
    """Run every lesson and write an HTML book that reads offline."""
    from .book import Site, build_book

    if (pyodide or address) and not live:
        raise click.ClickException("--pyodide and --address are for the live site. Add --live.")
    site = Site(address, pyodide) if live else None
    index = build_book(course_paths(), out, data or Path("data"), site)
    click.echo(f"The book is ready: open {index}")
    if live:
        click.echo(
            f'The live site needs a web server. To try it: python3 -m http.server -d "{out}"'
        )


main.add_command(release)
main.add_command(grade)
main.add_command(mark)
main.add_command(expected)
