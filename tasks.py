"""Set up a virtual environment in .venv, then run a task in it. Needs nothing but Python.

python3 tasks.py demo           solve the ferrite coupler and write build/ferrite-coupler.s4p
python3 tasks.py test [ARGS]    run the quick tests; ARGS go to pytest
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = Path(os.environ.get("NRNET_VENV", ROOT / ".venv"))
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def run_module(*arguments: str) -> None:
    status = subprocess.call([str(PYTHON), "-m", *arguments], cwd=ROOT)
    if status:
        sys.exit(status)


def install(target: str) -> None:
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    print(f"Installing nrnet into {ENVIRONMENT}", flush=True)
    run_module("pip", "install", "--quiet", "--disable-pip-version-check", "--editable", target)


def main(arguments: list[str]) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036 - this script starts on any Python 3
        sys.exit("nrnet needs Python 3.11 or later.")
    if arguments == ["demo"]:
        install(".")
        (ROOT / "build").mkdir(exist_ok=True)
        run_module("nrnet", "run", "nrnet/examples/ferrite-coupler.toml", "-o", "build/ferrite-coupler.s4p")
    elif arguments[:1] == ["test"]:
        install(".[dev]")
        run_module("pytest", "-q", "-n", "auto", "--maxprocesses", "4", "-m", "not slow", *arguments[1:])
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
