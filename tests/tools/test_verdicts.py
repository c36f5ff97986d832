from dataclasses import replace
from pathlib import Path

import pytest
from scipy import stats

from har_tf.errors import InputError
from har_tf.evaluation.statistics import PairedDifference
from tools import results_page, summaries
from tools.verdicts import Verdicts, claim_verdict, figure_verdict

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def entries():
    """The project's recipes and results, as they are before the five folds are measured."""
    found = results_page.read_entries(ROOT)
    return [replace(entry, result={}) if entry.recipe.name == "five-folds-uci" else entry for entry in found]


@pytest.mark.parametrize(
    ("own", "changed", "verdict"),
    [
        (0.9625, 0.5, "reproduced"),
        (0.9624, 0.97, "reproduced with changes"),
        (None, 0.98, "reproduced with changes"),
        (0.9624, 0.9, "not reproduced"),
        (None, None, "not tested"),
    ],
)
def test_a_figure_is_reproduced_within_a_point(own, changed, verdict):
    assert figure_verdict(0.9725, own, changed) == verdict


def test_a_claim_must_hold_on_every_data_set():
    assert claim_verdict(["supported", "supported"]) == "supported"
    assert (
        claim_verdict(["supported", "inconclusive"]) == claim_verdict(["supported", "contradicted"]) == "inconclusive"
    )
    assert claim_verdict(["inconclusive", "contradicted"]) == "contradicted"
    assert claim_verdict([]) == "not tested"


def test_a_paired_difference_equals_scipys_and_counts_ties():
    first, second = [0.9, 0.1 + 0.2, 0.7, 0.95, 0.8], [0.8, 0.3, 0.72, 0.85, 0.6]
    lead = PairedDifference.of(first, second)
    assert (lead.low, lead.high) == pytest.approx(tuple(stats.ttest_rel(first, second).confidence_interval()))
    assert (lead.ahead, lead.behind, lead.tied, lead.verdict) == (3, 1, 1, "inconclusive")
    assert PairedDifference.of([0.5, 0.6, 0.7], [0.6, 0.71, 0.8]).verdict == "contradicted"


def with_five_folds(entries, **accuracy_of_rows):
    """Made-up results, in which each row's 30 people lie about the accuracy that it is given."""
    template = next(entry.result for entry in entries if entry.row.id == "fusion-3" and entry.result)

    def result(accuracy):
        people = {str(n): {"windows": 300, "accuracy": accuracy + 0.01 * (n * accuracy * 100 % 3)} for n in range(30)}
        return template | {"split": "kfold:5", "measured": template["measured"] | {"by_person": people}}

    made_up = {name.replace("_", "-"): result(accuracy) for name, accuracy in accuracy_of_rows.items()}
    return [
        replace(entry, result=made_up.get(entry.row.id, {})) if entry.recipe.name == "five-folds-uci" else entry
        for entry in entries
    ]


def test_the_comparison_on_most_people_decides_once_it_is_measured(entries):
    def verdict(entries):
        return summaries.verdicts(ROOT, entries)[0].partition("beats layer 2 is [")[2].partition("]")[0]

    assert verdict(with_five_folds(entries)) == verdict(with_five_folds(entries, fusion_3=0.95)) == "inconclusive"
    assert verdict(with_five_folds(entries, fusion_3=0.95, fusion_2=0.91)) == "supported"
    assert verdict(with_five_folds(entries, fusion_3=0.91, fusion_2=0.95)) == "contradicted"
    before = results_page.page(ROOT, with_five_folds(entries), {})
    after = results_page.page(ROOT, with_five_folds(entries, fusion_3=0.95, fusion_2=0.91), {})
    assert "not counted: fewer people" not in before
    assert "not counted: fewer people" in after and "over 30 people" in after


def test_a_misspelt_or_unmeasured_row_is_refused(entries):
    with pytest.raises(InputError, match="compact-uci/typo, which is no recipe's row"):
        Verdicts([], entries).fill("{compact-uci/typo}")
    with pytest.raises(InputError, match="five-folds-uci/svm, which has no result"):
        Verdicts([], entries).fill("{five-folds-uci/svm}")
