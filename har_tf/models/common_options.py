"""Options that several models share. A model changes a default with `.at(...)`."""

from har_tf.models.options import NOT_NEGATIVE, POSITIVE, SHARE, SWITCH, Allowed, Option, one_of
from har_tf.pipeline import AUGMENTATIONS, augmentation_names

BATCH_SIZE = Option(64, POSITIVE, "Windows in a step.")
KEEP = Option(
    "best",
    one_of("best", "last"),
    "The weights in use: those with the lowest validation error (ties go to the lower loss), or the final ones.",
)
PATIENCE = Option(0, NOT_NEGATIVE, "Stop after this many epochs without a better `monitor`; 0 never stops early.")
MONITOR = Option(
    "validation_accuracy",
    one_of("validation_accuracy", "validation_loss", "accuracy"),
    "What `patience` watches; `accuracy` is that of training.",
)
LABEL_SMOOTHING = Option(0.0, SHARE, "The share of each label that is spread over all classes.")
CLASS_WEIGHTS = Option(False, SWITCH, "Weigh each class inversely to its count.")
AUGMENT = Option(
    "",
    Allowed(
        f"any of {', '.join(AUGMENTATIONS)}, with commas",
        lambda text: set(augmentation_names(text)) <= set(AUGMENTATIONS),
    ),
    "Augmentations, in order. `balance` copies windows of rarer classes; `originals` spares half of each batch.",
)

# The training loop's own, which every network has.
LOOP_OPTIONS = {
    "batch_size": BATCH_SIZE,
    "keep": KEEP,
    "patience": PATIENCE,
    "monitor": MONITOR,
    "label_smoothing": LABEL_SMOOTHING,
    "class_weights": CLASS_WEIGHTS,
    "augment": AUGMENT,
    "settle_norms": Option(
        True, SWITCH, "Measure batch normalisation's statistics while its moving averages are too young.", before=False
    ),
}

LEARNING_RATE = Option(1e-3, NOT_NEGATIVE, "The optimiser's first or highest rate.")
SCHEDULE = Option("constant", one_of("constant", "cosine"), "The rate stays, or decays to zero over the run.")
RHO = Option(0.95, SHARE, "How slowly the optimiser's mean square forgets.")
DROPOUT = Option(0.5, SHARE, "The share of units dropped in training.")
FILTERS = Option(64, POSITIVE, "Filters of each convolution.")
KERNEL = Option(5, POSITIVE, "The convolutions' length in samples.")
