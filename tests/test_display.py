import logging

from har_tf import progress
from har_tf.display import format_duration, html_card, printable


def test_durations_never_show_sixty_of_a_unit():
    assert list(map(format_duration, [8.26, 59.97, 119.8, 3599.9])) == [
        "8.3 s",
        "1 min 00 s",
        "2 min 00 s",
        "1 h 00 min",
    ]


def test_a_name_is_one_harmless_line():
    assert printable("a\x1b[2J\nb") == "a [2J b"
    assert printable("abcdef", 4) == "abc…" and printable("abcd", 4) == "abcd"


def test_a_card_escapes_all_text_and_stays_short():
    card = html_card("<b>", {"<i>": "<u>"}, [["<s>"], *[["<script>"]] * 25])
    assert not any(tag in card for tag in ("<b>", "<i>", "<u>", "<s>", "<script>"))
    assert card.count("&lt;script&gt;") == 20 and "and 5 more" in card


def test_only_slow_work_shows_progress(monkeypatch, caplog):
    caplog.set_level(logging.INFO)
    for title, quiet_s in (("quick", 3600), ("slow", 0)):
        monkeypatch.setattr(progress, "QUIET_S", quiet_s)
        with progress.progress(title, 8) as advance:
            advance(2)
    assert caplog.messages == ["[ 25%] slow"]
