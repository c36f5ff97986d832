import pytest

from har_tf.errors import InputError
from har_tf.reproduce import recipe as recipes

HEAD = "title: T\npaper: P\ndefaults: {model: compact, data: uci-har, options: {a: 1, b: 2}}\nrows:\n"


def load(tmp_path, text):
    (tmp_path / "mine.yaml").write_text(text)
    return recipes.load(tmp_path / "mine.yaml")


def test_defaults_percent_and_budgets(tmp_path):
    text = "- {id: a, system: A, options: {b: 3}, runs: 3, epochs: {paper: 9}, export: true, channels: 'acc, gyro',"
    (row,) = load(tmp_path, HEAD + text + " published: {accuracy: 97.25, by_person: {2: 98.01}}}").rows
    assert (row.options, row.export, row.channels) == ({"a": 1, "b": 3}, ["int8"], ["acc", "gyro"])
    assert row.published.to_json() == {"accuracy": 0.9725, "by_person": {"2": 0.9801}}
    assert [row.amount("runs", budget, 2) for budget in ("smoke", "standard")] == [2, 3]
    assert [row.amount("epochs", budget, 2) for budget in ("standard", "paper")] == [None, 9]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "- {id: a, sytem: A}", r"row a, `sytem`: unknown key \(did you mean `system`\?\)"),
        (HEAD + "- {system: A}", "row 1, `id`: missing"),
        (HEAD + "- {id: ../a, system: A}", "`id`: string should match"),
        (HEAD + "- {id: a, system: A, runs: 0}", "row a, `runs`: input should be greater than 0"),
        (HEAD + "- {id: a, system: A, export: [prune]}", "'prune' is no variant"),
        (HEAD + "- {id: a, system: A, published: {f1: 9}}", "'f1' is no metric"),
        (HEAD + "- {id: a, system: A, published: {accuracy: 972.5}}", "less than or equal to 100"),
        (HEAD + "- {id: a, system: A, model: ''}", "give `model` and `data`"),
        (HEAD + "- {id: a, system: A}\n- {id: a, system: B}", "two rows have the id 'a'"),
        (HEAD + "- {id: a, system: A, against: b}", "no row's id"),
        (HEAD + "- just words", "row 1"),
        (HEAD + "- {id: a", r"not valid YAML \(line"),
        ("!!python/object/apply:os.getcwd []", "not valid YAML"),
        ("", "is not a recipe"),
    ],
)
def test_mistakes_are_named_in_one_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        load(tmp_path, text)
    assert "\n" not in str(refusal.value)


def test_shipped_recipes_load_by_name_from_anywhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for path in recipes.recipe_files():
        assert recipes.load(path.stem).path == path
    assert recipes.load("experiments/perceptionnet-uci.yaml").name == "perceptionnet-uci"
    with pytest.raises(InputError, match=r"There is no recipe .* perceptionnet-uci"):
        recipes.load("elsewhere/perceptionnet-uci.yaml")
