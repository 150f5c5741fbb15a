"""Reads a lake's two tables with one library, and prints each column's weighted sum as JSON.

Weighting by place makes a value in the wrong row show. Times are counted in seconds.
"""

import json
import sys

library, lake = sys.argv[1:]
TIMES = ["time", "window_start", "window_end"]


def with_polars(folder, columns):
    import polars as pl

    def weighted(name):
        column = pl.col(name).dt.epoch("s") if name in TIMES else pl.col(name)
        return (column * (pl.col("x") + pl.col("y") / 7)).sum()

    return pl.scan_parquet(folder).select(map(weighted, columns)).collect().row(0)


def with_pyarrow(folder, columns):
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    table = pq.read_table(folder)
    weight = pc.add(table["x"], pc.divide(table["y"], 7))

    def weighted(name):
        column = table[name].cast("timestamp[s]").cast("int64") if name in TIMES else table[name]
        return pc.sum(pc.multiply(column, weight)).as_py()

    return map(weighted, columns)


def with_spark(folder, columns):
    from pyspark.sql import SparkSession

    def weighted(name):
        column = f"unix_seconds({name})" if name in TIMES else name
        return f"sum({column} * (x + y / 7))"

    table = SparkSession.builder.getOrCreate().read.parquet(folder)
    return table.selectExpr(*map(weighted, columns)).first()


read = {"polars": with_polars, "pyarrow": with_pyarrow, "spark": with_spark}[library]
tables = {
    "windows": ["window_start", "window_end", "min", "max", "variability", "count"],
    "readings": ["time", "value"],
}
print(json.dumps({name: list(read(f"{lake}/{name}", tables[name])) for name in tables}))
