import hartf.core.ActivityStream;
import hartf.core.ModelSpec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.json.JSONArray;
import org.json.JSONObject;

/** Replay BUNDLE VECTORS: feeds events to the core and prints each window as a line of JSON, for test_android.py. */
public final class Replay {
  private static int windows;
  private static String tensor;

  public static void main(String[] args) throws Exception {
    ModelSpec spec = new ModelSpec(Files.readString(Path.of(args[0], "model.json")));
    spec.checkModel(Files.readAllBytes(Path.of(args[0], "model.tflite")));
    JSONObject vectors = new JSONObject(Files.readString(Path.of(args[1])));

    // LiteRT has no build for a desktop JVM, so the model's output tensors are those that it gave in Python.
    ActivityStream.Classifier classifier =
        window -> {
          ByteBuffer input = ByteBuffer.allocate(spec.inputBytes()).order(ByteOrder.nativeOrder());
          spec.encode(window, input);
          tensor = Base64.getEncoder().encodeToString(input.array());
          byte[] output = Base64.getDecoder().decode(vectors.optJSONArray("outputs").optString(windows++));
          return spec.decode(ByteBuffer.wrap(output, 0, spec.outputBytes()).order(ByteOrder.nativeOrder()));
        };
    ActivityStream stream =
        new ActivityStream(
            spec,
            classifier,
            p ->
                System.out.println(
                    List.of(p.startS, p.endS, JSONObject.quote(p.label), p.confidence, JSONObject.quote(tensor))));
    stream.setSmoothing(vectors.getBoolean("smooth"));
    stream.setMinConfidence(vectors.getDouble("min_confidence"));

    JSONArray events = vectors.getJSONArray("events");
    for (int i = 0; i < events.length(); i++) {
      JSONArray e = events.getJSONArray(i);
      stream.push(
          e.getString(0), e.getDouble(1), (float) e.getDouble(2), (float) e.getDouble(3), (float) e.getDouble(4));
    }
    stream.flush();
  }
}
