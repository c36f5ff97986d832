from pathlib import Path

from experiments.benchmarks import wrists

ROOT = Path(__file__).parents[2]


def test_the_page_shows_the_committed_results():
    text = (ROOT / wrists.PAGE).read_text(encoding="utf-8")
    assert "| svm |" in text and wrists.page(ROOT) == text
