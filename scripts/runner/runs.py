"""Run one notebook into its folder under build/run/, unless nothing that it reads has changed."""

import json
import re
import shutil
import sys
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import kernel
import nbformat
from catalogue import Notebook
from papermill import PapermillExecutionError

from lppls_core.atomic import write_text

from . import reference, stamps
from .results import checksum

RUNS = Path("build", "run")
ANSI_COLOUR = re.compile(r"\x1b\[[\d;]*m")


class Messages:
    """Passes on a notebook's warnings, and its progress bars only to a terminal."""

    def write(self, text: str) -> None:
        sys.stderr.write(text if sys.stderr.isatty() else re.sub(r"\r[^\r\n]*\r?", "", text))

    def flush(self) -> None:
        sys.stderr.flush()


def read_notebook(path: Path):
    try:
        return nbformat.read(path, 4)
    except (ValueError, AttributeError, nbformat.ValidationError):
        name = f"notebooks/{path.name}"
        raise ValueError(f"{name} is damaged: put it back with `git restore {name}`.") from None


def tidy(notebook):
    """Drop what differs from run to run: timings, versions, progress bars, output chunking."""
    notebook.metadata = {key: notebook.metadata[key] for key in ["kernelspec"]}
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        cell.metadata = {"tags": cell.metadata.tags} if cell.metadata.get("tags") else {}
        if cell.cell_type == "code":
            outputs = cell.outputs
            cell.outputs = []
            for output in outputs:
                if output.get("name") == "stdout" and cell.outputs and "text" in cell.outputs[-1]:
                    cell.outputs[-1].text += output.text
                elif output.get("name") != "stderr":  # it has been shown in the terminal
                    cell.outputs.append(output)
            for output in cell.outputs:
                if "text" in output:  # the stored page names the folder that Jupyter saves in
                    output.text = re.sub(r"build/run/\d+/", "build/trials/", output.text)
    return notebook


@dataclass(frozen=True)
class Run:
    root: Path
    number: str
    entry: Notebook
    prices: dict[str, str]  # the fingerprints of those of its indices that can be had
    software: dict[str, object]

    @property
    def folder(self) -> Path:
        return self.root / RUNS / self.number

    @property
    def executed(self) -> Path:
        return self.folder / self.entry.path.name

    @property
    def stamp(self) -> Path:
        """The file that says what the folder was made from. Only a finished run has one."""
        return self.folder.with_suffix(".json")

    @property
    def has_all_prices(self) -> bool:
        return self.entry.indices == self.prices.keys()

    def inputs(self) -> dict:
        """Everything that the results could depend on."""
        software = dict(self.software)
        if self.entry.target == "figures":  # the paper needs no tools
            software.pop("lppls_tools", None)
        data = self.root / "data"
        unread = {*data.rglob("*.md"), *(self.root / reference.FOLDER).glob("*")}
        if self.has_all_prices:  # or else its committed rows stand in for some
            unread |= {self.root / file for file in self.entry.table_files}
        return {
            "notebook": stamps.of_cells(read_notebook(self.entry.path)),
            "software": software,
            "tables": stamps.of_folder(data, leaving_out=unread),
            "prices": self.prices,
        }

    def _stamp_text(self, inputs: dict) -> str:
        return json.dumps(inputs | {"wrote": stamps.of_folder(self.folder)})

    def is_up_to_date(self) -> bool:
        return self.stamp.exists() and (
            self.stamp.read_bytes() == self._stamp_text(self.inputs()).encode()
        )

    def _committed(self) -> dict[Path, str | None]:
        files = [self.entry.path.relative_to(self.root), reference.file(self.number)]
        return {file: checksum(self.root / file) for file in [*files, *self.entry.owned]}

    def execute(self, environment: dict[str, str], provisioner=None) -> list[str]:
        """Run the notebook. The lines returned say why it failed, if it did."""
        started = time.perf_counter()
        inputs, committed = self.inputs(), self._committed()
        self.stamp.unlink(missing_ok=True)
        with suppress(FileNotFoundError):
            shutil.rmtree(self.folder)
        environment = environment | {"LPPLS_RESULTS": str(self.folder)}
        try:
            notebook = kernel.execute(
                self.entry.path,
                environment=environment,
                compile_first=False,
                provisioner=provisioner,
                stderr_file=Messages(),
            )
        except PapermillExecutionError as error:
            return self._explain(error)
        except (RuntimeError, ValueError) as error:  # such as a kernel that ran out of memory
            return [f"did not finish: {error}"]
        if changed := [file for file, now in self._committed().items() if now != committed[file]]:
            return [f"ran while {file.as_posix()} was being changed" for file in changed]
        write_text(self.executed, nbformat.writes(tidy(notebook)) + "\n")
        write_text(self.stamp, self._stamp_text(inputs))
        print(f"{self.entry.path.name}: ran in {time.perf_counter() - started:.0f} s")
        return []

    def _explain(self, error: PapermillExecutionError) -> list[str]:
        lines = [f"stopped in cell {error.exec_count} with {error.ename}: {error.evalue}"]
        with suppress(OSError):  # the disk may be full
            traceback = ANSI_COLOUR.sub("", "\n".join(error.traceback))
            write_text(self.folder / "traceback.txt", traceback + "\n")
            lines.append(f"left the details in {RUNS.as_posix()}/{self.number}/traceback.txt")
        return lines
