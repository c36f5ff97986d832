package hartf.core;

/** One window's answer. Times are seconds on the sensors' clock. */
public final class Prediction {
  public final double startS;
  public final double endS;

  /** Smoothed over the latest windows, as is the confidence. */
  public final String label;

  public final double confidence;

  /** The model's own, in the order of ModelSpec.labels. */
  public final float[] probabilities;

  Prediction(double startS, double endS, String label, double confidence, float[] probabilities) {
    this.startS = startS;
    this.endS = endS;
    this.label = label;
    this.confidence = confidence;
    this.probabilities = probabilities;
  }
}
