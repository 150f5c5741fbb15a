"""The windows as one batch query, or as a Structured Streaming query over what is there."""

import sys

from pyspark.sql import SparkSession
from pyspark.sql import functions as F

SCHEMA = "time LONG, x INT, y INT, value DOUBLE"

mode, source, out = sys.argv[1:]
spark = SparkSession.builder.getOrCreate()


def windows(readings):
    return (
        readings.groupBy(F.window("time", "2 minutes", "20 seconds"), "x", "y")
        .agg(F.min("value").alias("min"), F.max("value").alias("max"), F.count("*").alias("count"))
        .selectExpr(
            "window.start AS window_start",
            "window.end AS window_end",
            *["x", "y", "min", "max", "max - min AS variability", "count"],
        )
    )


def readings(reader):
    return reader.csv(source, SCHEMA).withColumn("time", F.timestamp_seconds("time"))


if mode == "batch":
    # window() copies each reading six times. A shuffle before it moves a sixth of the rows, and
    # leaves the grouping in need of none.
    windows(readings(spark.read).repartition("x", "y")).write.parquet(out)
else:
    # The whole backlog is one micro-batch, so "update" gives each row once, open windows too.
    (
        windows(readings(spark.readStream).withWatermark("time", "20 seconds"))
        .writeStream.outputMode("update")
        .foreachBatch(lambda rows, _id: rows.write.mode("append").parquet(out))
        .option("checkpointLocation", f"{out}-checkpoint")
        .trigger(availableNow=True)
        .start()
        .awaitTermination()
    )
