"""A model as a scikit-learn classifier, in a pipeline whose settings are searched on the training windows alone."""

from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import har_tf

windows = har_tf.load("basic-motions")
split = har_tf.make_split(windows, "official+all")
train, test = windows.take(split.train), windows.take(split.test)

first_five_seconds = FunctionTransformer(lambda x: x[:, :50])
pipeline = make_pipeline(first_five_seconds, har_tf.Classifier(rate_hz=10, channels=windows.channel_names))

# Where people are named, keep them apart: cv=GroupKFold(3), and groups=train.subject in fit.
search = GridSearchCV(pipeline, {"classifier__model": ["naive-bayes", "random-forest", "svm"]}, cv=2)
search.fit(train.x, train.y)
print(f"Chose {search.best_params_}; accuracy on the test half: {search.score(test.x, test.y):.1%}")
