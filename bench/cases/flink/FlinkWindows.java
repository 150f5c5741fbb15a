import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.TableEnvironment;
import org.apache.flink.types.Row;

/**
 * The windows as a SQL HOP. Rows are not written, only summed, and the sums are printed as JSON.
 * The arguments are the folder of readings, then the names and values of Flink's settings.
 */
public class FlinkWindows {
  public static void main(String[] args) {
    Configuration settings = new Configuration();
    for (int arg = 1; arg < args.length; arg += 2) settings.setString(args[arg], args[arg + 1]);
    TableEnvironment tables = TableEnvironment.create(settings);

    tables.executeSql("""
        CREATE TABLE readings (
          seconds BIGINT, x INT, y INT, reading DOUBLE,
          ts AS CAST(TO_TIMESTAMP_LTZ(seconds * 1000, 3) AS TIMESTAMP(3))
        ) WITH ('connector' = 'filesystem', 'format' = 'csv', 'path' = '%s')
        """.formatted(args[0].replace("'", "''")));
    Row totals = tables.executeSql("""
        SELECT COUNT(*), SUM(n), SUM(low), SUM(high), SUM((high - low) * x) FROM (
          SELECT x, MIN(reading) AS low, MAX(reading) AS high, COUNT(*) AS n
          FROM readings
          GROUP BY HOP(ts, INTERVAL '20' SECOND, INTERVAL '2' MINUTE), x, y)
        """).collect().next();

    System.out.printf(
        "{\"rows\": %s, \"readings\": %s, \"min\": %s, \"max\": %s, \"variability\": %s}%n",
        totals.getField(0), totals.getField(1), totals.getField(2), totals.getField(3),
        totals.getField(4));
    System.exit(0);
  }
}
