"""The recipe for <release>.json. Run it in a checkout of that release, and never on a later one.

python describe_interface.py > 23dd6dd.json
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import pkgutil
import re
from pathlib import Path

import lppls_core as lc
from lppls_core import cli

COMMANDS = {
    "inception": "inception sp500 --t2 2007-06-01 --assess --resamples 19 --quiet --json",
    "monitor": "monitor sp500 --start 2007-06-01 --end 2007-06-01 --jobs 1 --quiet --json",
}
if hasattr(lc.Protocol, "recommended"):  # the first release has no such protocol
    COMMANDS |= {
        f"{name}, recommended": f"{line} --protocol recommended" for name, line in COMMANDS.items()
    }
if hasattr(lc, "screen"):  # the third release added these
    COMMANDS |= {
        "bubbles": "bubbles sp500 --quiet --json",
        "screen": "screen sp500 --t2 1987-07-15 --jobs 1 --quiet --json",
    }


def arguments(value):
    """[name, kind, default] for each argument of a function, and None for anything else."""
    if not callable(value):
        return None
    parameters = inspect.signature(value).parameters.values()
    return [[p.name, p.kind.name, repr(p.default)] for p in parameters]


def members(cls):
    names = {*dir(cls), *(field.name for field in dataclasses.fields(cls))}
    return sorted(name for name in names if not name.startswith("_"))


def flags():
    """The choices and the default of each flag of each command."""
    (commands,) = (a for a in cli.parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        f"{name} {flag}": {"choices": list(action.choices or []), "default": action.default}
        for name, command in commands.choices.items()
        for action in command._actions
        for flag in action.option_strings
    }


def printed_json(command):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        cli.main(COMMANDS[command].split())
    return json.loads(printed.getvalue())


def notebook_code(path):
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [(c["metadata"].get("tags", []), "".join(c["source"])) for c in cells if "outputs" in c]


def notebook_parameters(path):
    (source,) = (source for tags, source in notebook_code(path) if "parameters" in tags)
    values = {}
    exec(source, {}, values)
    return sorted(values)


def notebook_calls(path):
    code = "\n".join(source for _, source in notebook_code(path))
    for package, modules in re.findall(r"^from (lppls_\S*) import (.*)", code, re.M):
        for short in modules.split(", "):
            module = pkgutil.resolve_name(f"{package}.{short}")
            if not inspect.ismodule(module):
                yield f"{package}:{short}", arguments(module)
                continue
            for name in sorted(set(re.findall(rf"(?<![\w.]){short}\.(\w+)", code))):
                yield f"{module.__name__}:{name}", arguments(getattr(module, name))


def packages():
    """The fourth release added the tools."""
    return [
        pkgutil.resolve_name(marker.parent.name) for marker in sorted(Path().glob("*/py.typed"))
    ]


def main():
    notebooks = sorted(Path("notebooks").glob("*.ipynb"))
    calls, names = {}, []
    for package in packages() or [lc]:
        for name in package.__all__:
            value = getattr(package, name)
            path = f"{package.__name__}:{name}"
            if inspect.isfunction(value) or name in ("Protocol", "Filter"):
                calls[path] = arguments(value)
            for member in members(value) if inspect.isclass(value) else []:
                names.append(f"{name}.{member}" if package is lc else f"{path}.{member}")
                if callable(getattr(value, member, None)):
                    calls[f"{path}.{member}"] = arguments(getattr(value, member))
    files = sorted(Path().glob("lppls_*/**/*.py"))
    interface = {
        "modules": [".".join(f.with_suffix("").parts).removesuffix(".__init__") for f in files],
        "calls": calls | {name: a for path in notebooks for name, a in notebook_calls(path)},
        "members": names,
        "flags": flags(),
        "json": {command: printed_json(command) for command in COMMANDS},
        "parameters": {path.name: notebook_parameters(path) for path in notebooks},
        "targets": re.findall(r"^([a-z]+):.*## ", Path("Makefile").read_text("utf-8"), re.M),
    }
    print("{\n" + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in interface.items()) + "\n}")


if __name__ == "__main__":
    main()
