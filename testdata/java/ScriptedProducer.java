import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/**
 * Kafka's own producer, driven by lines on standard input: a command, a producer's name and the
 * command's arguments, split by spaces. Each command but `send` is answered with a line when done.
 */
public class ScriptedProducer {
  static final Map<String, KafkaProducer<byte[], byte[]>> producers = new HashMap<>();
  static final List<Future<?>> unconfirmed = new ArrayList<>();

  public static void main(String[] args) throws Exception {
    var input = new BufferedReader(new InputStreamReader(System.in));
    for (String line; (line = input.readLine()) != null; ) {
      String[] words = line.split(" ", -1);
      run(words, producers.get(words[1]));
      if (!words[0].equals("send")) System.out.println("done");
    }
  }

  static void run(String[] words, KafkaProducer<byte[], byte[]> producer) throws Exception {
    switch (words[0]) {
      case "open" -> producers.put(words[1], open(words));
      case "send" -> unconfirmed.add(producer.send(record(words)));
      case "flush" -> {
        producer.flush();
        for (Future<?> sent : unconfirmed) sent.get();
        unconfirmed.clear();
      }
      case "begin" -> producer.beginTransaction();
      case "commit" -> producer.commitTransaction();
      case "abort" -> producer.abortTransaction();
      default -> throw new IllegalArgumentException(words[0]);
    }
  }

  /** open NAME SETTING=VALUE... */
  static KafkaProducer<byte[], byte[]> open(String[] words) {
    var settings = new HashMap<String, Object>();
    for (int i = 2; i < words.length; i++) {
      String[] pair = words[i].split("=", 2);
      settings.put(pair[0], pair[1]);
    }
    var producer =
        new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    if (settings.containsKey("transactional.id")) producer.initTransactions();
    return producer;
  }

  /** send NAME TOPIC PARTITION TIMESTAMP KEY VALUE HEADER, with bytes in base64 and - for none. */
  static ProducerRecord<byte[], byte[]> record(String[] words) {
    Integer partition = words[3].equals("-") ? null : Integer.valueOf(words[3]);
    Long timestamp = words[4].equals("-") ? null : Long.valueOf(words[4]);
    var record =
        new ProducerRecord<>(words[2], partition, timestamp, bytes(words[5]), bytes(words[6]));
    if (!words[7].equals("-")) record.headers().add("note", bytes(words[7]));
    return record;
  }

  static byte[] bytes(String word) {
    return word.equals("-") ? null : Base64.getDecoder().decode(word);
  }
}
