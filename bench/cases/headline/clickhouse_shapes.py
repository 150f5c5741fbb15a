"""ClickHouse (chdb) on any of the five loads: fold readings into 20 s panes, then panes into windows. Usage: IN OUT"""
import glob, os, sys, chdb
source, out = map(os.path.abspath, sys.argv[1:3])
os.makedirs(out, exist_ok=True)
header, first = (line.strip().split(",") for line in open(min(glob.glob(f"{source}/*.csv"))).readlines(200)[:2])
is_grid = header[0] != "time"  # the reference load has no header, and counts seconds
if is_grid:
    header = ["time", "x", "y", "value"]
is_epoch, place = first[0].isdigit(), "".join(f"{name}, " for name in header[1:-1])
is_iso = first[0].endswith("Z")
types = {"time": "Int64" if is_epoch else "String" if is_iso else "DateTime('UTC')", "x": "UInt16", "y": "UInt16", "sensor": "String", "value": "Float64"}
seconds = "time" if is_grid else "intDiv(time, 1000)" if is_epoch else "toUInt32(toDateTime(substring(time, 1, 19), 'UTC'))" if is_iso else "toUInt32(time)"
readings = f"file('{source}/*.csv', {'CSV' if is_grid else 'CSVWithNames'}, $${', '.join(f'{name} {types[name]}' for name in header)}$$)"
chdb.query(f"""insert into function file('{out}/windows.parquet', Parquet)
    select toDateTime64(s * 20, 3, 'UTC') window_start, toDateTime64(s * 20 + 120, 3, 'UTC') window_end, {place}
           min(lo) as `min`, max(hi) as `max`, `max` - `min` variability, sum(n) as `count`
    from (select toUInt32(intDiv({seconds}, 20)) pane, {place} min(value) lo, max(value) hi, count() n from {readings} group by {place} pane)
    array join range(toUInt32(pane - 5), toUInt32(pane + 1)) as s group by {place} s
    settings output_format_parquet_compression_method = 'lz4', date_time_input_format = 'basic'""")
