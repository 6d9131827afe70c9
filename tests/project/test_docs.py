"""The README and the manual: their snippets run, their design files load, and their links lead somewhere."""

import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import nrnet

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
STRICT = "import warnings, nrnet; warnings.simplefilter('error', nrnet.NrnetWarning)\n"


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [(language, text) for language, text in found if language in languages]


def pages_with(*languages):
    return pytest.mark.parametrize(
        "page", [p for p in PAGES if blocks(p, *languages)], ids=lambda page: page.stem
    )


def run(arguments, folder):
    result = subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True)
    assert result.returncode == 0, f"{arguments}\n{result.stderr}"


@pytest.mark.slow
@pages_with("python")
def test_the_python_snippets_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    run(["-c", STRICT + "\n".join(text for _, text in blocks(page, "python"))], tmp_path)


@pytest.mark.slow
@pages_with("sh")
def test_the_commands_run_in_order(page, tmp_path):
    for _, text in blocks(page, "sh"):
        for line in text.splitlines():
            words = shlex.split(line, comments=True)
            assert words[0] == "nrnet", "only nrnet's own commands belong in an sh block"
            run(["-m", *words], tmp_path)


@pages_with("toml")
def test_design_files_load_and_fragments_parse(page, tmp_path):
    for _, text in blocks(page, "toml"):
        data = tomllib.loads(text)
        assert data
        if "format" in data:
            (tmp_path / "design.toml").write_text(text, encoding="utf-8")
            assert len(nrnet.load_design(tmp_path / "design.toml").band)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\(([\w./-]+\.\w+)(?:#([\w-]+))?\)", page.read_text(encoding="utf-8")
    ):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text(encoding="utf-8"), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings
            ]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
