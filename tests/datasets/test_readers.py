import io

import numpy as np
import pytest
from scipy.io import savemat

from har_tf import datasets
from har_tf.data import splits
from har_tf.datasets.cache import cache_folder
from har_tf.errors import InputError
from tests.datasets.copies import hapt, numbered_columns, text, written

G = 9.80665


def mat(**variables):
    savemat(buffer := io.BytesIO(), variables)
    return buffer.getvalue()


def first_values(recording):
    return dict(zip((c.name for c in recording.channels), recording.segments[0].values[0].tolist(), strict=True))


def test_hapt_counts_samples_from_one_and_leaves_transitions_unlabelled(tmp_path):
    (recording,) = datasets.read(written(tmp_path, hapt()))
    ids = recording.segments[0].label_ids
    assert (recording.subject, recording.labels[ids[10]]) == ("2", "standing")
    assert np.flatnonzero(ids >= 0).tolist() == list(range(10, 200))
    assert recording.segments[0].values[0] == pytest.approx([G, G, G, 2, 2, 2])
    assert datasets.load(tmp_path).origin.partial


def test_usc_had_trusts_the_path_and_can_merge_the_elevators(tmp_path):
    content = mat(sensor_readings=np.tile([1, 0, 0, 180, 0, 0], (300, 1)), activity_number="2")
    written(tmp_path, {"Subject14/a3t2.mat": content, "Subject1/a12t1.mat": content})
    windows = datasets.load(tmp_path)
    assert windows.x[0, 5] == pytest.approx([G, 0, 0, np.pi, 0, 0])
    assert {(windows.labels[y], who) for y, who in zip(windows.y, windows.subject, strict=True)} == {
        ("walking right", "14"),
        ("elevator down", "1"),
    }
    assert datasets.load(f"{tmp_path}:multi-stage").labels == ("walking right", "elevator")


def test_dsads_joins_only_consecutive_pieces(tmp_path):
    written(tmp_path, {f"data/a12/p3/s{n:02}.txt": text(numbered_columns(125, 45), ",") for n in (1, 2, 7)})
    (recording,) = datasets.read(tmp_path)
    assert [(s.start_s, len(s.values)) for s in recording.segments] == [(0, 250), (30, 125)]
    assert first_values(recording)["left_leg_gyro_y"] == 40
    assert datasets.load(tmp_path).x.shape == (3, 125, 45)


def test_a_spoilt_cache_is_parsed_again_and_a_changed_file_is_noticed(tmp_path):
    datasets.read(written(tmp_path, hapt()))
    next(cache_folder().rglob("values.npy")).write_bytes(b"half")
    assert datasets.read(tmp_path)[0].segments[0].values[0, 3] == 2
    written(tmp_path, {"RawData/gyro_exp03_user02.txt": text(np.full((400, 3), 2.5))})
    assert datasets.read(tmp_path)[0].segments[0].values[0, 3] == 2.5


@pytest.fixture
def pamap2(tmp_path):
    rows = numbered_columns(1500, 54)
    rows[:, 1] = np.repeat([0, 24, 4], 500)
    rows[np.arange(1500) % 11 != 5, 2] = np.nan
    rows[600:603, 3:20] = rows[1200:1320, 20:37] = np.nan
    return written(tmp_path, {"PAMAP2_Dataset/Protocol/subject106.dat": text(rows)})


def test_pamap2_fills_short_losses_and_splits_at_long_ones(pamap2):
    (recording,) = datasets.read(pamap2)
    assert list(first_values(recording).values()) == [c + at for c in (4, 10, 21, 27, 38, 44) for at in range(3)]
    assert [len(segment.values) for segment in recording.segments] == [1200, 180]
    assert (recording.segments[0].values == recording.segments[0].values[0]).all()
    assert datasets.load(pamap2).x.shape[1:] == (128, 18)


def test_pamap2_as_the_cnn_imu_authors_prepare_it(pamap2):
    windows = datasets.load(pamap2, preparation="cnn-imu")
    assert windows.x[0, 0].tolist() == [2, *range(3, 16), *range(20, 33), *range(37, 50)]
    assert len(windows) == (334 - 100) // 22 + 1
    assert datasets.load(pamap2, preparation="deep-2d-cnn").labels == ("walking",)


def test_opportunity_has_113_channels_and_no_label_among_them(tmp_path, caplog):
    rows = numbered_columns(48, 250)
    rows[:, 243], rows[:, 249], rows[5:9, 1], rows[:, 34] = np.repeat([0, 4], 24), 404519, np.nan, np.nan
    runs = ["Drill", *(f"ADL{number}" for number in range(1, 6))]
    written(tmp_path, {f"dataset/S{person}-{run}.dat": text(rows) for person in (1, 2, 3) for run in runs})
    windows = datasets.load(tmp_path, preparation="locomotion")
    values = dict(zip(windows.channel_names, windows.x[0, 6], strict=True))
    assert len(values) == 113
    assert [
        values[name] for name in ("right_knee_above_acc_x", "left_lower_arm_gyro_z", "right_shoe_compass")
    ] == pytest.approx([G / 1000, 0.094, 133])
    assert (windows.labels, datasets.load(tmp_path).labels) == (("null", "sit"), ("close drawer 1",))
    assert "192 test rows, where the published figure is 118,750" in caplog.text
    split = splits.make(windows)
    assert split.leaky
    assert set(windows.recording[split.test]) == {"S2-ADL4", "S2-ADL5", "S3-ADL4", "S3-ADL5"}


def test_skoda_reads_calibrated_axes_not_sensor_ids_and_splits_as_leaky(tmp_path):
    rows = numbered_columns(6000, 71)
    rows[:, 0] = np.repeat([32, 57], 3000)
    written(tmp_path, {"right_classall_clean.mat": mat(right_classall_clean=rows)})
    assert first_values(datasets.read(tmp_path)[0])["right29_acc_x"] == pytest.approx(65 * G / 1000)
    windows = datasets.load(tmp_path, preparation="multi-stage")
    assert (windows.channel_names, windows.labels) == (["acc_x", "acc_y", "acc_z"], ("null", "check steering wheel"))
    assert splits.make(windows).leaky


def test_sho_skips_two_headers_and_mends_a_misspelt_label(tmp_path):
    cells = ["" if column in (13, 27, 41, 55) else str(column) for column in range(69)]
    lines = ["Left_pocket" + "," * 69, "time_stamp,Ax" + "," * 68, *[",".join([*cells, "upsatirs"])] * 130]
    written(tmp_path, {"DataSet/Participant_3.csv": "\r\n".join(lines).encode()})
    assert first_values(datasets.read(tmp_path)[0])["belt_gyro_x"] == 63
    windows = datasets.load(tmp_path, preparation="wrist")
    assert (windows.labels, windows.x[0, 0, 0], windows.channel_names[0]) == (("upstairs",), 29, "acc_x")


def test_order_picking_gives_back_its_windows_less_the_null_ones(tmp_path):
    stream, codes = np.random.default_rng(0).normal(size=(400, 27)), np.repeat([3, 6, 3, 0, 5], [70, 10, 70, 130, 120])
    x, y = (np.stack([each[at : at + 100] for at in range(301)]) for each in (stream, codes))
    np.savez(tmp_path / "_DO__004_data_labels_every-frame_100.npz", x, y[:, :, None])
    windows = datasets.load(tmp_path)
    assert windows.labels == ("walk", "pick", "scan")
    np.testing.assert_allclose(windows.x[[0, -1]], x[[0, -1]], rtol=1e-6)
    assert np.take([3, 5, 6], windows.y).tolist() == [code for code in y[:, 50] if code]  # by the centre sample
    with pytest.raises(InputError, match="no files for order-picking:warehouse-b"):
        datasets.load(tmp_path, preparation="warehouse-b")


def test_basic_motions_is_what_pyts_ships():
    windows = datasets.load("basic-motions")
    split = splits.make(windows)
    assert windows.x.shape == (80, 100, 6)
    assert [np.bincount(windows.y[rows]).tolist() for rows in (split.train, split.validation, split.test)] == [
        [8] * 4,
        [2] * 4,
        [10] * 4,
    ]


@pytest.mark.slow
def test_basic_motions_equals_pyts_own_loader():
    from pyts.datasets import load_basic_motions

    train, test, _, _ = load_basic_motions(return_X_y=True)
    np.testing.assert_allclose(
        datasets.load("basic-motions").x, np.concatenate([train, test]).transpose(0, 2, 1), rtol=1e-6
    )


def pamap2_rows(*activities):
    rows = numbered_columns(600 * len(activities), 54)
    rows[:, 1] = np.repeat(activities, 600)
    rows[np.arange(len(rows)) % 11 != 5, 2] = np.nan
    return rows


def test_pamap2_interpolates_imus_and_holds_heart_rate(tmp_path):
    rows = pamap2_rows(4, 4)
    rows[:, 4], rows[16, 2] = np.arange(1200), 90
    rows[50:60, 3:20] = rows[400:700, 20:37] = np.nan
    written(tmp_path, {"subject101.dat": text(rows)})
    (recording,) = datasets.read(tmp_path, preparation="deep-2d-cnn")
    assert [(s.start_s, len(s.values)) for s in recording.segments] == [(0, 400), (7, 500)]
    assert recording.segments[0].values[:, 2].tolist() == list(range(400))
    assert recording.segments[0].values[[0, 15, 16, 26, 27], 0].tolist() == [2, 2, 90, 90, 2]
    assert "lacks the Optional files" in recording.notes[0]
    as_authors = datasets.read(tmp_path, preparation="cnn-imu")[0].segments[0].values
    assert as_authors[15:21, 2].tolist() == [45, 48, 0, 0, 0, 60]


def test_a_whole_pamap2_is_checked_against_the_published_counts_at_every_load(tmp_path, caplog):
    written(tmp_path, {f"Protocol/subject10{n}.dat": text(pamap2_rows(4)) for n in range(1, 10)})
    for _ in range(2):
        windows = datasets.load(tmp_path, preparation="cnn-imu")
    assert caplog.text.count("200 rows of 105, where the published figure is 90,814") == 2
    assert caplog.text.count("45 windows, where the published figure is 29,425") == 2
    assert str(splits.make(windows)) == "cnn-imu (by person: test 106; validation 105)"
    assert str(splits.make(datasets.load(tmp_path))) == "perceptionnet (by person: test 101; validation 105)"
    assert "5,400 labelled rows, where the published figure is 1,942,872" in caplog.text
    assert splits.make(datasets.load(tmp_path, preparation="deep-2d-cnn")).name == "people:70/15/15"
    (tmp_path / "Optional").mkdir()
    (tmp_path / "Protocol/subject109.dat").rename(tmp_path / "Optional/subject109.dat")
    assert datasets.load(tmp_path).origin.partial


@pytest.mark.parametrize("content", [b"", b"Left_pocket,1\n2,3\n4,5\n", b"Left_pocket" + bytes(range(256))])
@pytest.mark.parametrize(
    ("data_set", "name"),
    [
        ("usc-had", "Subject1/a1t1.mat"),
        ("hapt", "acc_exp01_user01.txt"),
        ("dsads", "a01/p1/s01.txt"),
        ("pamap2", "subject101.dat"),
        ("opportunity", "S1-Drill.dat"),
        ("skoda", "right_classall_clean.mat"),
        ("sho", "Participant_1.csv"),
        ("order-picking", "_DO__004_data_labels_every-frame_100.npz"),
        ("basic-motions", "BasicMotions_TRAIN.arff"),
    ],
)
def test_a_damaged_file_is_one_line(tmp_path, data_set, name, content):
    with pytest.raises(InputError) as caught:
        datasets.load(written(tmp_path, {name: content}), expect=data_set)
    assert "\n" not in str(caught.value)


def test_the_resampled_cache_gives_the_same_windows(tmp_path):
    written(tmp_path, {"Subject1/a1t1.mat": mat(sensor_readings=np.random.default_rng(0).normal(size=(600, 6)))})
    assert len({datasets.load(tmp_path, rate_hz=rate_hz).digest() for rate_hz in (None, None, 50.0)}) == 1
    assert datasets.read(tmp_path)[0].rate_hz == 100
