export interface HadoopOptions {
  /** By default it is looked for in HADOOP_HOME, then on PATH. */
  readonly hadoopBin?: string;
  /** By default it is looked for under HADOOP_HOME. */
  readonly hadoopStreamingJar?: string;
  /** A folder on HDFS. `/tmp/windrow-USER` by default. */
  readonly hadoopTmpDir?: string;
  /** Node on the cluster's nodes. By default it is where it is here, or else on PATH. */
  readonly nodeBin?: string;
  /** The NameNode's HTTP address, `host:port`. By default Hadoop is asked for it. */
  readonly webhdfs?: string;
  /** Passed on with `-D`. */
  readonly jobconf?: Readonly<Record<string, string | number | boolean>>;
}
