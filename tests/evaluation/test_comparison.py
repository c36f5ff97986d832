import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from har_tf.evaluation.comparison import FILES, Comparison
from har_tf.evaluation.evaluation import Evaluation, Protocol
from har_tf.evaluation.statistics import holm

SIZES = np.array([10, 20, 10, 40, 10, 20, 50])
WRONG = {"base": [5, 8, 3, 9, 6, 4, 30], "better": [1, 1, 1, 1, 1, 1, 1], "alike": [4, 9, 5, 6, 3, 9, 28]}


def answering(wrong, people="abcdefg", **more):
    y = np.arange(SIZES.sum()) % 2
    mistaken = np.concatenate([np.arange(size) < count for size, count in zip(SIZES, wrong, strict=True)])
    protocol, subject = Protocol("toy", "loso", "test", partial=True), np.repeat(list(people), SIZES)
    return Evaluation("net", protocol, ("sit", "walk"), y, subject, np.eye(2)[y ^ mistaken][None], **more)


@pytest.fixture
def comparison():
    return Comparison({name: answering(wrong) for name, wrong in WRONG.items()})


def test_holms_correction_of_a_hand_worked_case():
    assert holm([0.01, 0.04, 0.03, 0.005, 0.6]) == pytest.approx([0.04, 0.09, 0.09, 0.025, 0.6])
    assert holm([0.7, 0.8]) == [1, 1]


def test_the_table_is_over_people_as_scipy_has_it(comparison):
    table, accuracy = comparison.table(), {name: 1 - np.divide(wrong, SIZES) for name, wrong in WRONG.items()}
    assert list(table.index) == list(WRONG)
    for name, each in accuracy.items():
        interval = stats.ttest_1samp(each, 0).confidence_interval()
        assert table.loc[name, ["mean", "low", "high"]].tolist() == pytest.approx([each.mean(), *interval])
        assert table.loc[name, "pooled_accuracy"] == pytest.approx(1 - sum(WRONG[name]) / SIZES.sum())
        assert comparison.scores.query("model == @name")["accuracy"].tolist() == pytest.approx(each)
    assert table.loc["better", ["p", "p_holm"]].tolist() == pytest.approx([2 / 128, 4 / 128])
    assert table.loc["alike", "p_holm"] == table.loc["alike", "p"] > 0.5
    assert table["difference"].iloc[1:].tolist() == pytest.approx((table["mean"] - table["mean"].iloc[0]).iloc[1:])
    assert table.loc["base", ["difference", "p", "p_holm"]].isna().all()


def test_another_metric_is_averaged_and_tested(comparison):
    by_f1 = Comparison(comparison.evaluations, "macro_f1")
    means = comparison.scores.groupby("model", sort=False)["macro_f1"].mean()
    assert by_f1.table()["mean"].tolist() == pytest.approx(means.tolist())
    assert by_f1.table().loc["better", "difference"] == pytest.approx(means["better"] - means["base"])


def test_without_people_the_folds_are_paired():
    folds = np.repeat(list("1234567"), SIZES)
    comparison = Comparison({name: answering(wrong, [""] * 7, fold=folds) for name, wrong in WRONG.items()})
    assert comparison.scores.query("model == 'base'")[["fold", "windows"]].to_numpy().tolist()[1] == ["2", 20]
    assert "the mean is over 7 folds" in comparison.summary()
    lone = Comparison({"base": answering(WRONG["base"], [""] * 7)})
    assert lone.table()["low"].isna().all() and lone.plot().axes


def test_every_form_says_what_was_scored_and_keeps_names_as_text(tmp_path):
    hostile = "=a_b|<i>&$"
    comparison = Comparison({"base": answering(WRONG["base"]), hostile: answering(WRONG["better"])})
    comparison.save(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(FILES)
    forms = comparison.to_markdown(), comparison.to_latex(), comparison.to_csv(), comparison._repr_html_()
    assert all("toy (partial copy), test part, split loso" in form for form in (*forms, repr(comparison)))
    markdown, latex, csv, html = forms
    assert r"| =a_b\|&lt;i>&$ | 93.64% |" in markdown
    assert r"=a\_b\textbar{}\textless{}i\textgreater{}\&\$ & 93.64\% &" in latex
    assert pd.read_csv(io.StringIO(csv))["model"].tolist() == ["base", f"'{hostile}"]
    assert "<i>" not in html
    assert json.loads((tmp_path / "comparison.json").read_text())["runs"][1]["against_first"]["p_holm"] == 2 / 128
