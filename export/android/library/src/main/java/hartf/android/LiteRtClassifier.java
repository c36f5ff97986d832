package hartf.android;

import hartf.core.ActivityStream;
import hartf.core.ModelSpec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.tensorflow.lite.Interpreter;

/** A bundle's model.tflite on LiteRT, with a float or an int8 interface. Use from one thread. */
public final class LiteRtClassifier implements ActivityStream.Classifier, AutoCloseable {
  private final ModelSpec spec;
  private final Interpreter interpreter;
  private final ByteBuffer input;
  private final ByteBuffer output;

  public LiteRtClassifier(ModelSpec spec, byte[] model) {
    spec.checkModel(model);
    this.spec = spec;
    ByteBuffer content = direct(model.length).put(model);
    content.rewind();
    interpreter = new Interpreter(content, new Interpreter.Options().setNumThreads(1));
    input = direct(spec.inputBytes());
    output = direct(spec.outputBytes());
  }

  @Override
  public float[] probabilities(float[] window) {
    spec.encode(window, input);
    input.rewind();
    output.rewind();
    interpreter.run(input, output);
    return spec.decode(output);
  }

  @Override
  public void close() {
    interpreter.close();
  }

  private static ByteBuffer direct(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }
}
