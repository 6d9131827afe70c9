"""Edge-guided modes of metal on a ferrite plate that is biased across its thickness, and their reflections."""
