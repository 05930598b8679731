"""The gazetteer under its released name. It is defined in `places.gazetteer`."""

from firstyear.loaders.places.gazetteer import *  # noqa: F403
