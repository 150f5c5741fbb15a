import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** BROKER TOPIC FILE...: sends each `time,x,y,value` line as a message with the key `x,y`. */
public class SendReadings {
  public static void main(String[] args) throws Exception {
    Map<String, Object> settings = Map.of("bootstrap.servers", args[0]);
    var text = new StringSerializer();
    try (var producer = new KafkaProducer<>(settings, text, text)) {
      for (int file = 2; file < args.length; file++) {
        for (String line : Files.readAllLines(Path.of(args[file]))) {
          String place = line.substring(line.indexOf(',') + 1, line.lastIndexOf(','));
          producer.send(new ProducerRecord<>(args[1], place, line));
        }
      }
    }
  }
}
