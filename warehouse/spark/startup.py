"""Starting Spark."""

from __future__ import annotations

import os
import re
import sys
from typing import TYPE_CHECKING

from firstyear.warehouse.errors import FirstyearError, MissingExtraError
from firstyear.warehouse.resources import Resources

if TYPE_CHECKING:
    from pyspark.sql import SparkSession


def _java_size(size: str) -> str:
    """1.5GB as 1536m."""
    if not (match := re.fullmatch(r"([\d.]+) *([mgt])i?b?", size.strip().lower())):
        raise FirstyearError(f"Give memory as in 2GB, not {size!r}.")
    return f"{round(float(match[1]) * 1024 ** 'mgt'.index(match[2]))}m"


def spark_session(resources: Resources) -> SparkSession:
    """The process's Spark session on the chosen master. A local one listens on loopback alone."""
    try:
        from pyspark.errors import PySparkException
        from pyspark.sql import SparkSession
    except ImportError:
        raise MissingExtraError("The Spark engine", "spark") from None

    master = resources.spark_master or "local[*]"
    settings = {"spark.sql.session.timeZone": "UTC", "spark.ui.showConsoleProgress": "false", "spark.log.level": "OFF"}
    if master.startswith("local"):
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        settings |= {
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.host": "127.0.0.1",
            "spark.driver.memory": _java_size(resources.memory or "4GB"),
            "spark.ui.enabled": "false",
            "spark.sql.shuffle.partitions": str(resources.threads or os.cpu_count()),
        }
    try:
        return SparkSession.builder.appName("firstyear").master(master).config(map=settings).getOrCreate()
    except PySparkException as error:
        raise FirstyearError(f"Spark did not start on {master}. It needs Java 17 or later. {error}") from None
