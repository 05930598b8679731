"""Load simulated records into the demo on a standalone Spark cluster, and compare every stored model with DuckDB's.

The master and its two workers are processes of this machine, and listen on loopback alone.
"""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pyspark

import firstyear
from benchmarks.generate_records import write_records
from firstyear.demo import load_demo
from firstyear.warehouse.build.models import built_in
from firstyear.warehouse.resources import Resources
from firstyear.warehouse.spark.startup import spark_session
from tests.helpers import assert_same_rows

LOOPBACK = "127.0.0.1"
SETTINGS = f"""
spark.driver.host {LOOPBACK}
spark.driver.bindAddress {LOOPBACK}
spark.driver.memory 3g
spark.executor.memory 2g
spark.ui.enabled false
spark.master.rest.enabled false
spark.sql.shuffle.partitions 2
spark.sql.codegen.wholeStage false
spark.sql.adaptive.enabled false
spark.sql.autoBroadcastJoinThreshold -1
"""


def start_cluster(folder, stack):
    (folder / "spark-defaults.conf").write_text(SETTINGS)
    home = Path(pyspark.__file__).parent
    os.environ.update(
        SPARK_HOME=str(home), SPARK_CONF_DIR=str(folder), SPARK_LOCAL_IP=LOOPBACK, PYSPARK_PYTHON=sys.executable
    )
    with socket.create_server((LOOPBACK, 0)) as free:
        port = free.getsockname()[1]

    def start(name, kind, ready, *arguments):
        command = [home / "bin/spark-class", f"org.apache.spark.deploy.{kind}", "--host", LOOPBACK, "--webui-port", "0"]
        output = stack.enter_context((log := folder / f"{name}.log").open("w"))
        process = stack.enter_context(subprocess.Popen([*command, *map(str, arguments)], stdout=output, stderr=output))
        stack.callback(process.terminate)
        deadline = time.monotonic() + 120
        while ready not in log.read_text():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.5)

    start("master", "master.Master", "ALIVE", "--port", port)
    master = f"spark://{LOOPBACK}:{port}"
    for name in ("first", "second"):
        size = "--cores", 1, "--memory", "2g", "--work-dir", folder / name
        start(name, "worker.Worker", "Successfully registered", *size, master)
    return f"spark:{master}"


def main():
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        load_demo(duck := firstyear.connect(folder / "duckdb"))
        engine = start_cluster(folder, stack)
        stack.callback((session := spark_session(Resources(engine=engine))).stop)
        on_spark = firstyear.connect(shutil.copytree(duck.folder, folder / "spark"), engine=engine)
        files = write_records(folder / "records", 300_000, 4, 3, 0, details=True)
        for warehouse in (duck, on_spark):
            warehouse.load(files, source="register")
        executors = session.sparkContext._jsc.sc().statusTracker().getExecutorInfos()
        assert len(executors) == 3, "the driver and two workers"
        stored = [name for name, model in built_in().models.items() if model.stored]
        with duck.reading() as expected, on_spark.reading() as found:
            for name in (compared := set(stored) - {"core.build", "core.loads"}):  # These hold the time of loading.
                assert_same_rows(expected, found, name, 1e-6)
        print(f"{len(compared)} stored models have DuckDB's rows on Spark {session.version} with two workers.")


if __name__ == "__main__":
    main()
