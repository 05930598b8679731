"""A file to Arrow tables in the core schema. Loaders compute no rates and write nothing."""
