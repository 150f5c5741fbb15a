"""Each place's mean variability. A part has each place once, so a combiner would only add a sort."""

from mrjob.job import MRJob
from mrjob.protocol import JSONValueProtocol


class MeanVariability(MRJob):
    INPUT_PROTOCOL = JSONValueProtocol

    def mapper(self, _key, row):
        yield (row["x"], row["y"]), row["variability"]

    def reducer(self, place, values):
        values = list(values)
        yield place, sum(values) / len(values)


if __name__ == "__main__":
    MeanVariability.run()
