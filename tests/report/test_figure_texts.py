"""What figures say: labels in place of ids, which runs are excluded, and what is off the scale."""

import html
import re
import shutil
from xml.etree import ElementTree

import pytest
import yaml
from helpers import CONFIG, ROOT, analyse, command, example

from centrilab.campaign.labels import Labels, marked
from centrilab.report.charts.chart import Chart, Panel, Series
from centrilab.report.charts.draw import draw
from centrilab.report.charts.layout import lay_out

AWKWARD = '$x^2$ <b>&"_'
IDS = ["bsb7", "rig", "pvac", "soya", "full-hermetic", "hydro-hermetic", "semi-hermetic"]
IDS += [path.name for path in (ROOT / "data").iterdir()]
ANY_ID = re.compile(rf"(?<![\w-])({'|'.join(IDS)})(?![\w-])|[\ufdd0-\ufdd2]")


def texts(svg):
    return [text.text or "" for text in ElementTree.fromstring(svg).findall(".//{*}text")]


def captions(page):
    return [html.unescape(text) for text in re.findall("<figcaption.*?</figcaption>", page, re.DOTALL)]


@pytest.fixture(scope="module")
def labelled(tmp_path_factory):
    config = yaml.safe_load(CONFIG)
    config["report"]["labels"] = {name: f"Name {index}" for index, name in enumerate(IDS)}
    config["report"]["labels"] |= {"full-hermetic": AWKWARD, "flow_L_h": "Throughput"}
    folder = example(tmp_path_factory.mktemp("labelled"), config=yaml.safe_dump(config, sort_keys=False))
    return analyse(folder, pages=True)


def test_with_labels_no_id_is_left_in_any_figure(labelled):
    printed = {text for path in labelled.folder.rglob("figures/*.svg") for text in texts(path.read_bytes())}
    assert {AWKWARD, "Throughput (L/h)"} <= printed
    assert "predicted, no breakup" in printed  # prose, though a trial is called breakup
    assert [text for text in printed if ANY_ID.search(text.replace("no breakup", ""))] == []
    for page in labelled.folder.rglob("*.html"):
        assert not re.search("[\ufdd0-\ufdd2]", page.read_text())


def test_file_names_and_data_keep_the_ids(labelled, worked):
    def data(results):
        return {
            path.relative_to(results.folder): path.read_bytes()
            for path in results.folder.rglob("figures/*.csv")
        }

    assert data(labelled) == data(worked)
    assert "full-hermetic" in set(labelled.csv("figures/rc_bsb7.csv").series)


def test_a_prediction_s_figure_has_the_labels(labelled, tmp_path):
    plan = [
        "--machine",
        "rig",
        "--material",
        "pvac",
        "--median",
        "1.5 um",
        "--flow",
        "300 L/h",
        "--speed",
        "9350 rpm",
    ]
    plan += ["--discs", "7", "--temperature", "20 C"]
    command("predict", labelled.folder.parent, *plan, "--plot", tmp_path / "p.svg")
    assert f"Name {IDS.index('pvac')} captured, 9350 rpm" in texts((tmp_path / "p.svg").read_bytes())


def test_the_figure_of_what_if_has_the_labels(tmp_path):
    config = CONFIG.replace("report:\n", "report:\n  labels: {pvac: Latex, A1: First day}\n")
    command("what-if", example(tmp_path, "A1", "V31", config=config), "--plot", tmp_path / "w.svg")
    printed = " ".join(texts((tmp_path / "w.svg").read_bytes()))
    assert "Latex: density" in printed and "without trial First day" in printed
    assert "pvac" not in printed


def two_zones(labels):
    series = [Series(f"{marked(zone)}, standard", "points", [1], [1]) for zone in ("standard", "b")]
    return Chart("c", "", marked("b"), [Panel(marked("b"), series)], False).labelled(Labels(labels))


def test_two_ids_with_one_label_stay_two_series():
    legend = lay_out(two_zones({"standard": "Zone", "b": "Zone"}), 120).legend
    assert [entry.label for entry in legend] == ["Zone, standard (standard)", "Zone, standard (b)"]


def test_long_labels_are_printed_whole():
    long = "a feed zone with a very long name " * 2 + "that goes on and on to"
    chart = two_zones({"standard": f"{long} one", "b": f"{long} two"})
    printed = " ".join(texts(draw(chart, ["svg"])["svg"]))
    assert (printed.count(f"{long} one"), printed.count(f"{long} two")) == (1, 3)


def test_the_apparent_efficiency_accounts_for_every_interval(worked):
    trial = "simulated-precipitate"
    values = worked.efficiency(trial).grade_efficiency
    points = worked.csv(f"trials/{trial}/figures/apparent_efficiency.csv")
    assert list(points[points.series.str.match(r"r\d")].y) == pytest.approx(list(values.dropna()))
    assert {"feed", "particles that do not break"} <= set(points.series)
    (caption,) = (text for text in captions(worked.page(trial)) if "Apparent grade" in text)
    assert f"below −1: {(values < -1).sum()} of {values.count()} points" in caption
    assert f"a value in {values.isna().sum()} size intervals" in caption


@pytest.mark.parametrize("trial", ["simulated-precipitate", "simulated-latex-1"])
def test_an_excluded_run_is_marked_in_every_figure(tmp_path, trial):
    sheet = example(tmp_path, trial) / "data" / trial / "runs.csv"
    heading, *rows = sheet.read_text().splitlines()
    rows = [f"{row},{'spilt' if row.startswith('r2,') else ''}" for row in rows]
    sheet.write_text("\n".join([f"{heading},exclude", *rows]))
    results = analyse(tmp_path, pages=True)
    shared = [
        path
        for path in results.folder.glob(f"trials/{trial}/figures/*.svg")
        if not path.name.startswith("run_")
    ]
    assert len(shared) >= 3
    for path in shared:
        printed = texts(path.read_bytes())
        assert any("(excluded)" in text for text in printed), path.name
        assert not any(re.search(r"r[134] \(excluded", text) for text in printed)
    assert any("measurements of run r2 (excluded)" in text for text in captions(results.page(trial)))


def test_the_turbidity_figure_names_the_source_of_the_other_yield(tmp_path):
    campaign = shutil.copytree(
        ROOT / "examples/harvest", tmp_path / "h", ignore=shutil.ignore_patterns("results")
    )
    page = (analyse(campaign, pages=True).folder / "index.html").read_text()
    (caption,) = (text for text in captions(page) if "by turbidity against" in text)
    assert "from the solids contents" in caption and "counter" not in caption
