"""Places: the gazetteer of those that are known, and the matching of a file's names to them."""

from firstyear.loaders.places.matching import canonical, resolve

__all__ = ["canonical", "resolve"]
