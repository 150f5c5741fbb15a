"""One frame, the place packed into one key, and a group_by and a file for each window."""

import os
import sys

import polars as pl

WINDOW, SLIDE = 120, 20
SCHEMA = {"time": pl.UInt32, "x": pl.UInt32, "y": pl.UInt32, "value": pl.Float64}

source, out = sys.argv[1:]
time, place, value = pl.col("time"), pl.col("place"), pl.col("value")

readings = (
    pl.scan_csv(f"{source}/*.csv", has_header=False, schema=SCHEMA)
    .select(time, value, place=pl.col("x") * 65536 + pl.col("y"))
    .collect(engine="streaming")
)
times = readings["time"]
if not times.is_sorted():
    readings = readings.sort(time)
    times = readings["time"]


def timestamp(seconds):
    return pl.lit(seconds * 1000).cast(pl.Datetime("ms", "UTC"))


os.makedirs(out)
for start in range(times[0] // SLIDE * SLIDE - WINDOW + SLIDE, times[-1] + 1, SLIDE):
    first, last = times.search_sorted(pl.Series([start, start + WINDOW]), side="left")
    (
        readings[first:last]
        .lazy()
        .group_by(place)
        .agg(min=value.min(), max=value.max(), count=pl.len())
        .select(
            window_start=timestamp(start),
            window_end=timestamp(start + WINDOW),
            x=place // 65536,
            y=place % 65536,
            min="min",
            max="max",
            variability=pl.col("max") - pl.col("min"),
            count="count",
        )
        .sink_parquet(f"{out}/{start}.parquet", compression="lz4", maintain_order=False)
    )
