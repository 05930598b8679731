"""The core schema, the Parquet store, the model build, the Python UDFs, publishing and engines."""
