"""The former home of `labels.spelling`, kept until `places` imports that."""

from firstyear.loaders.labels.spelling import first_few, fold, plain

__all__ = ["first_few", "fold", "plain"]
