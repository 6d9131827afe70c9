"""The design files that ``nrnet new`` offers: every ``.toml`` file in this folder."""

from importlib.resources import files


def example_texts() -> dict[str, str]:
    """Each example's text by its name, in alphabetical order."""
    found = sorted((file for file in files(__name__).iterdir() if file.name.endswith(".toml")), key=str)
    return {file.name.removesuffix(".toml"): file.read_text(encoding="utf-8") for file in found}
