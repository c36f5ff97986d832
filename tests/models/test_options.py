import subprocess
import sys

import pytest

from har_tf import models
from har_tf.errors import InputError
from har_tf.models.options import shown


@pytest.mark.parametrize("name", models.names())
def test_every_default_is_allowed_and_survives_being_typed(name):
    for option_name, option in models.get(name).declared.items():
        assert option.read(option_name, shown(option.default)) == option.default
        assert option.help.endswith(".")


@pytest.mark.parametrize(
    ("name", "option", "value", "message"),
    [
        ("compact", "widths", "8,0", "each a whole number above 0"),
        ("compact", "widths", "", "some numbers"),
        ("compact", "learning_rate", "nan", "a number from 0"),
        ("compact", "batch_size", "1.5", "like its default, 128"),
        ("compact", "class_weights", "maybe", "like its default, false"),
        ("compact", "dropuot", "0.1", "did you mean dropout"),
        ("svm", "estimator", "random-forest", "one of svm, linear-svm, naive-bayes"),
        ("svm", "c", "1,inf", "above 0"),
        ("dcnn", "depth", "5", "one of 1, 2, 3, 4"),
    ],
)
def test_a_slip_names_what_is_allowed(name, option, value, message):
    with pytest.raises(InputError, match=message):
        models.get(name).resolve(changes={option: value})


def test_options_are_listed_and_checked_before_tensorflow_or_the_data():
    script = """
import sys
from har_tf import models
from har_tf.cli.main import main
for name in models.names():
    models.get(name).resolve()
sys.argv[1:] = "train dcnn --data nowhere --out nowhere --set depth=9".split()
try:
    main()
finally:
    print(sorted({"tensorflow", "keras", "pandas"} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stdout.strip()) == (2, "[]") and "depth cannot be 9" in done.stderr


def test_the_listing_gives_each_options_help_and_range(command):
    status, out, _ = command("list", "perceptionnet")
    assert status == 0 and "filters=48,96,96\n      Filters of each convolution. Give 3 numbers" in out
