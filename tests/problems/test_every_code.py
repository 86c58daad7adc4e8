"""One input for each code of the catalogue. A new code needs a row in `INPUTS`."""

import builtins
import io
import math
from unittest import mock

import docx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import yaml
from helpers import A_COUNTS, CONFIG, TRIAL, analyse, export, one_trial, read_trial, write
from make_problems_page import chapters, warnings_in
from scipy.stats import norm
from three_streams import CONFIG as CYCLONE
from three_streams import EDGES as SIEVES
from three_streams import files_of, size_file, true_streams

import centrilab
from centrilab.analysis.curves.rrsb import Curve
from centrilab.cli.output import Answer
from centrilab.cli.predict_answer import Question, answer_question
from centrilab.prediction.plan import Plan
from centrilab.problems import of_predictions
from centrilab.problems.error_codes import ErrorCode

# No input gives these: they need a process that dies, or a fault in centrilab.
TESTED_IN = dict.fromkeys(["worker_died", "internal_error"], "tests/pipeline/test_faults.py")
TESTED_IN |= dict.fromkeys(
    ["lysis_of_another_speed", "feed_turbidity_differs"], "tests/prediction/test_harvest.py"
)


# Each of the next functions gives a case: a function from an empty folder to the codes that were raised.


def trial(files, config=CONFIG):
    """One trial, read and fitted."""
    return lambda folder: read_trial(folder, files, config).codes


def campaign(files, config=CONFIG, beside=None):
    """One trial through every stage. `beside` holds more files, by their paths from the campaign."""
    return lambda folder: analyse(write(one_trial(folder, files, config), beside or {})).codes


def locked(name, files):
    """A trial with a file that another program holds open, which stops even an administrator on Windows."""
    real_open = builtins.open

    def open_unless_locked(path, mode="r", *arguments, **options):
        if str(path).endswith(name) and "r" in mode:
            raise PermissionError(13, "Permission denied")
        return real_open(path, mode, *arguments, **options)

    def case(folder):
        with mock.patch("builtins.open", open_unless_locked), mock.patch("io.open", open_unless_locked):
            return read_trial(folder, files).codes

    return case


def stored_calibration(case, format):
    """The case, with a calibration in stored.csv that has only the columns of format 1."""

    def with_stored_file(folder):
        analyse(one_trial(folder / "earlier", runs(LATEX)))
        table = pd.read_csv(folder / "earlier/results/tables/calibration.csv", dtype=str)
        table = table.drop(columns=["ranges", "rival_models", "residuals"]).assign(format=format)
        return case(write(folder, {"stored.csv": table.to_csv(index=False)}))

    return with_stored_file


def predicted(files, flow=300, config=CONFIG, remove=None, numbers=None, **changes):
    """What `centrilab predict` says. It gives messages without codes, so each is traced to its warning."""
    numbers = {"speed_rpm": 9350, "discs": 7, "temperature_C": 20} | (numbers or {})
    usual = {"machine": "rig", "material": "pvac", "median_um": 1.5, "numbers": numbers}
    to_remove = Plan(**usual | changes | remove) if remove else None
    question = Question(Plan(**usual | changes), to_remove, flow, None, None, None)

    def case(folder):
        analyse(one_trial(folder, files, config))
        answer, codes = Answer(), {}
        with pytest.MonkeyPatch.context() as patch:
            for kind in warnings_in(of_predictions):

                def message(warning, worded=kind.message):
                    codes[worded(warning)] = warning.code
                    return worded(warning)

                patch.setattr(kind, "message", message)
            answer_question(answer, folder, question)
        return {code for text, code in codes.items() if text in answer.warnings}

    return case


def changed_material(name, **keys):
    config = yaml.safe_load(CONFIG)
    config["materials"][name] |= keys
    return yaml.safe_dump(config)


def refused_plan(**plan):
    """The error of a prediction from Python."""

    def case(folder):
        analyse(one_trial(folder, runs(LATEX)))
        with pytest.raises(centrilab.InputError) as refusal:
            centrilab.Predictor(folder, **plan)
        return {refusal.value.code}

    return case


# The parts of the inputs.


def runs(*tables):
    """runs.csv, from tables with their rows parted by spaces. Runs are named r1, r2 and so on."""
    parts = [pd.read_csv(io.StringIO("\n".join(table.split())), dtype=str) for table in tables]
    sheet = pd.concat(parts, ignore_index=True)
    sheet.insert(0, "run", [f"r{index + 1}" for index in sheet.index])
    if "flow_L_h" not in sheet:
        sheet["flow_L_h"] = 300
    return {"runs.csv": sheet.to_csv(index=False)}


def workbook(*tabs, hidden_row=None, struck=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for rows in tabs:
        tab = book.create_sheet()
        for row in rows:
            tab.append(row)
    if hidden_row:
        book.worksheets[0].row_dimensions[hidden_row].hidden = True
    if struck:
        book.worksheets[0][struck].font = openpyxl.styles.Font(strike=True)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def changed(old, new, config=CONFIG):
    assert old in config
    return config.replace(old, new)


def rig_with(*lines, config=CONFIG):
    return changed("rig: *bsb7", "\n    ".join(["rig:", "<<: *bsb7", *lines]), config)


TEMPLATE = changed("report:\n", "report:\n  template: a.docx\n")


def without_style(name):
    document = docx.Document()
    document.styles[name].delete()
    out = io.BytesIO()
    document.save(out)
    return out.getvalue()


def pair(feed=None, supernatant=None):
    """The two size files of run r1."""
    return {"f.txt": feed or export(A_COUNTS), "s.txt": supernatant or export([3200, 200, 10])}


def listed(**files):
    """Size files of run r1, each with the stream that its name starts with."""
    rows = "".join(f"{name}.txt,r1,{name.rstrip('123')}\n" for name in files)
    return {f"{name}.txt": text for name, text in files.items()} | {"samples.csv": f"file,run,stream\n{rows}"}


EDGES = np.geomspace(0.6, 20, 53)
SIZES = np.sqrt(EDGES[1:] * EDGES[:-1])


def counts(median=1.6, gsd=1.45, scale=1e5):
    """The expected counts of a feed that is log-normal by volume."""
    return scale * np.diff(norm.cdf(np.log(EDGES / median) / math.log(gsd))) / SIZES**3


def passing(dc=1.13, n=2):
    """1 − T for k = 0.8. At the usual duty, d_c is 1.13 µm for pvac and 1.65 µm for soya."""
    return np.exp(-((0.8 * SIZES / dc) ** n))


def counted(feed, supernatant):
    return pair(*(export(stream.round(), EDGES, "Count time: 200 s\n") for stream in (feed, supernatant)))


def broken(gsd=1.4, level=1.0):
    """Soya that reaches the discs with a median of 2.5 µm, on a curve that is given."""
    supernatant = level * counts(2.5, gsd, 1e7) * passing(1.65)
    return counted(counts(5.5, 1.4, 1e7), supernatant) | runs("material,curve_k,curve_n soya,0.8,2")


def tabulated(efficiencies, sizes=(0.6, 0.8, 1, 1.3, 1.6, 2, 2.5, 3)):
    rows = "".join(f"r1,{size},{value}\n" for size, value in zip(sizes, efficiencies, strict=True))
    return {"grade_efficiency.csv": f"run,size_um,efficiency\n{rows}"}


def over_time(ods):
    rows = "".join(f"supernatant,{od:.3f},{10 * (index + 1)}\n" for index, od in enumerate(ods))
    return {"turbidity.csv": f"stream,od,time (s)\nfeed,1,\n{rows}"}


def tracer(end_s):
    """A pulse with a mean residence time of 30 s."""
    rows = "".join(f"{time},{time**2 * math.exp(-time / 10):.4f}\n" for time in range(end_s))
    return {"dye.csv": f"Time (s),Signal\n{rows}", "trial.yaml": f"{TRIAL}tracer: {{file: dye.csv}}\n"}


def sheared_samples(medians_by_bar):
    """A shear device's runs, each with a sample of what it left."""
    files = {
        f"{bar}.txt": size_file(counts(median) * SIZES**3, EDGES) for bar, median in medians_by_bar.items()
    }
    rows = "".join(f"{name},r{index},sheared\n" for index, name in enumerate(files, 1))
    sheet = runs(" ".join(["pressure_drop_bar", *map(str, medians_by_bar)]))
    return files | sheet | {"samples.csv": f"file,run,stream\n{rows}"}


def streams(runs="run\nr1\n", **changes):
    """A cyclone's three streams, with a little noise."""
    shares = dict(zip(("feed", "sediment", "supernatant"), true_streams()[1], strict=True)) | changes
    noise = np.random.default_rng(1).lognormal(0, 0.003, (3, len(SIEVES) - 1))
    noisy = {name: share * factor for (name, share), factor in zip(shares.items(), noise, strict=True)}
    return trial(files_of(noisy, runs), CYCLONE)


_, SEDIMENT, SUPERNATANT = true_streams()[1]
ONE_RUN = [["run", "flow_L_h"], ["r1", 300]]
PERCENT = "Lower (um),Upper (um),Volume (%)\n1,2,{}\n2,4,{}\n4,8,{}\n"
CHANNELS = "Channel\tCount\n1\t6400\n2\t800\n3\t100\n4\t10\n"
TWO_SAMPLES = "Lower (um),Upper (um),A (counts),B (counts)\n1,2,64,60\n2,4,8,9\n4,8,1,2\n"
PARTICLES = "".join(f"{2 + index * 37 % 71 / 10},{1 + index * 13 % 31 / 10}\n" for index in range(60))
FORMAT = "{channel: 1, amount: 2, basis: number, size_range_um: [1, %d]}"
FULL, HYDRO = "full-hermetic", "hydro-hermetic"
LATEX = "flow_L_h,k,n,feed_median_um 200,0.86,2.6,1.5 300,0.80,2.3,1.5 400,0.79,2.0,1.5 500,0.75,1.9,1.5"
SOYA = f"material,feed_zone,flow_L_h,yield,feed_median_um soya,{FULL},300,0.8,6"
SOYA_PLAN = {"material": "soya", "median_um": None}
STORED = rig_with("calibration: stored.csv")
BOTTLE = (
    "  bottle: {type: bottle, outer_radius_m: 0.15, inner_radius_m: 0.06, volume_mL: 50, ramp_up_s: 30}\n"
)

INPUTS = {
    # Folders and sheets
    "archive_unused": campaign({}, beside={"data/june.zip": b"PK"}),
    "sheet_unused": trial({"turbidity (copy).csv": "stream,od\nfeed,0.6\n"}),
    "unchecked_draft": trial(runs("guessed flow")),
    "encoding_guessed": trial({"trial.yaml": f"{TRIAL}title: Müller\n".encode("cp1252")}),
    "tab_unused": trial({"runs.xlsx": workbook(ONE_RUN, [["run", "flow_L_h"], ["r2", 400]])}),
    "hidden_cells": trial({"runs.xlsx": workbook([*ONE_RUN, ["r2", 400]], hidden_row=3)}),
    "struck_out": trial({"runs.xlsx": workbook([*ONE_RUN, ["r2", 400]], struck="A3")}),
    "formula_uncalculated": trial(
        {"runs.xlsx": workbook([["run", "flow_L_h", "yield"], ["r1", 300, "=1/2"]])}
    ),
    "comment_row": trial({"runs.csv": "run,flow_L_h\nr1,300\n# r2,400\n"}),
    "summary_row": trial({"runs.csv": "run,flow_L_h\nr1,300\nMean,300\n"}),
    "misspelt_column": trial(runs("yeild 0.6")),
    "unknown_column": trial({"turbidity.csv": "run,stream,od,Vd\nr1,feed,0.6,10\n"}),
    "condition_unused": trial(runs("setting 6000")),
    "misspelt_feed_zone": trial(runs("feed_zone full-hermetik")),
    "run_missing": trial(runs("flow_L_h 300 400") | {"turbidity.csv": "run,stream,od\n,supernatant,0.2\n"}),
    "dilution_assumed": trial(pair()),
    "reading_unused": trial({"turbidity.csv": "stream,od\nfeed,0.6\nfeed,OVER\n"}),
    "number_guessed": trial({"runs.csv": "run;flow_L_h\nr1;1.200\n"}),
    "unit_assumed": trial({"runs.csv": "run,Flow (gpm)\nr1,2\n"}),
    # Size files, counts and tracers
    "doubtful_file": trial(pair(PERCENT.format(30, 30, 20))),
    "tracer_doubtful": trial(tracer(end_s=50)),
    "sampled_early": trial(tracer(end_s=200) | runs("sampled_after_s 10")),
    "same_file": trial(pair(supernatant=export(A_COUNTS))),
    "repeated_file": trial(listed(feed1=export(A_COUNTS), feed2=export(A_COUNTS))),
    "missing_stream": trial(listed(feed=export(A_COUNTS))),
    "exposure_assumed": trial(pair(export(A_COUNTS, header=""), export([3200, 200, 10], header=""))),
    "mixed_basis": trial(pair(export(A_COUNTS, header="Volume: 0.5 mL\n"))),
    "mixed_kinds": trial(pair(PERCENT.format(30, 40, 30))),
    "unlike_instruments": trial(
        pair() | {"samples.csv": "file,run,stream,instrument\nf.txt,r1,feed,A\ns.txt,r1,supernatant,B\n"}
    ),
    "instrument_not_named": trial(
        pair() | {"samples.csv": "file,run,stream,instrument\nf.txt,r1,feed,A\ns.txt,r1,supernatant,\n"}
    ),
    "unlike_apertures": trial(
        pair(
            export(A_COUNTS, header="Aperture: 30 um\n"), export([3200, 200, 10], header="Aperture: 50 um\n")
        )
    ),
    "size_limits_unused": trial(pair() | runs("size_min_um,size_max_um 20,30")),
    "blank_unused": trial(
        listed(
            feed=PERCENT.format(30, 40, 30), supernatant=PERCENT.format(60, 30, 10), blank=export([9, 1, 0])
        )
    ),
    "coincidence": trial(pair(export([64000, 8000, 1000]))),
    "outside_aperture": trial(pair(export(A_COUNTS, header="Count time: 20 s\nAperture: 200 um\n"))),
    "high_blank": trial(
        listed(feed=export(A_COUNTS), supernatant=export([3200, 200, 10]), blank=export([1000, 50, 2]))
    ),
    "repeats_scatter": trial(
        listed(feed1=export(A_COUNTS), feed2=export([6420, 790, 102]), feed3=export([3200, 400, 50]))
    ),
    "empty_sample": trial(pair(supernatant=export([0, 0, 0]))),
    "unlike_ranges": trial(pair(export([*A_COUNTS, 12], edges=[1, 2, 4, 8, 16]))),
    "window_cut_off": trial(pair()),
    # Turbidity
    "turbidity_nonlinear": trial(runs("material,od_feed,od_supernatant soya,0.9,0.1")),
    "turbidity_disagrees": trial(runs("yield,od_feed,od_supernatant 0.5,1,0.1")),
    "turbidity_time_unused": trial({"turbidity.csv": "stream,od,time\nfeed,1,\nsupernatant,0.2,early\n"}),
    "turbidity_clock": trial(
        {"turbidity.csv": "stream,od,time_s\n" + "".join(f"supernatant,0.2,{52000 + t}\n" for t in range(9))}
    ),
    "turbidity_unsteady": trial(over_time(np.linspace(0.1, 0.6, 20))),
    "turbidity_two_levels": trial(over_time([0.2] * 10 + [0.5] * 14)),
    "turbidity_few_readings": trial(over_time([0.1, 0.2, 0.3])),
    # Yields and curves
    "recorded_disagrees": trial(pair() | runs("yield 0.2")),
    "yield_from_turbidity": trial(runs("od_feed,od_supernatant 1,0.2")),
    "yield_out_of_range": trial(pair(supernatant=export([12800, 1600, 200]))),
    "no_yield": trial(pair(PERCENT.format(30, 40, 30), PERCENT.format(60, 30, 10))),
    "no_data": trial({}),
    "negative_efficiency": trial(pair(supernatant=export([12800, 200, 10]))),
    "fit_undetermined": trial(tabulated([1] * 8)),
    "poor_fit": trial(tabulated([0.1, 0.5, 0.2, 0.7, 0.4, 0.9, 0.7, 1])),
    "d50_extrapolated": trial(tabulated([0.6, 0.7, 0.78, 0.86, 0.91, 0.95, 0.975, 0.987])),
    "contradicts_itself": trial(runs("k,n,feed_median_um,yield 0.8,2,1.5,0.2")),
    "wrong_level": trial(counted(counts(), 0.1 * counts() * passing())),
    "stray_particles": trial(counted(counts(), counts() * passing() + 5 * (SIZES > 12))),
    "supernatant_disagrees": campaign(broken(level=0.3)),
    "sheared_width": campaign(broken(gsd=1.9)),
    # Three streams
    "streams_unbalanced": streams(feed=true_streams(median=3)[1][0]),
    "sample_does_not_fit": streams(feed=true_streams(gsd=1.9)[1][0]),
    "sediment_finer": streams(sediment=SUPERNATANT, supernatant=SEDIMENT),
    "split_disagrees": streams("run,yield\nr1,0.2\n"),
    "size_scales_differ": streams(sediment=true_streams(edges=SIEVES / 0.95)[1][1]),
    # Assays
    "column_not_read": trial(runs("feed_solids thick")),
    "assay_incomplete": trial(runs("marker_feed,marker_supernatant 1,2")),
    "sediment_thinner_than_feed": trial(runs("feed_solids,supernatant_solids,sediment_solids 0.1,0.01,0.05")),
    "supernatant_thicker_than_feed": trial(
        runs("feed_solids,supernatant_solids,sediment_solids 0.1,0.2,0.5")
    ),
    "solids_yield_approximate": trial(runs("feed_solids,supernatant_solids 0.1,0.01")),
    "solids_disagree": trial(runs("yield,feed_solids,supernatant_solids,sediment_solids 0.5,0.1,0.01,0.5")),
    "marker_total_not_above_feed": trial(runs("marker_feed,marker_supernatant,marker_total 5,5,4")),
    "marker_above_total": trial(runs("marker_feed,marker_supernatant,marker_total 1,12,10")),
    "marker_below_feed": trial(runs("marker_feed,marker_supernatant,marker_total 2,1,10")),
    # The calibration
    "runs_without_q": campaign(runs(LATEX, "k,n 0.8,2")),
    "other_machines_calibration": campaign(
        runs("machine,k,n bsb7,0.8,2 rig,,"), rig_with("calibration_from: bsb7")
    ),
    "stand_in_unused": campaign(runs(LATEX), rig_with("calibration_from: bsb7")),
    "single_q": campaign(runs("k,n 0.8,2")),
    "regressor_unused": campaign(runs(LATEX), changed("regressors: []", "regressors: [ln discs]")),
    "own_runs_unused": stored_calibration(campaign(runs(LATEX), STORED), format=1),
    "outlier": campaign(runs(LATEX, LATEX, LATEX, "flow_L_h,k,n 300,1.6,4")),
    "zone_changes_curve": campaign(
        runs(
            f"flow_L_h,feed_zone,k,n 200,{FULL},0.86,2.6 300,{FULL},0.80,2.3 400,{FULL},0.79,2.0",
            f"flow_L_h,feed_zone,k,n 200,{HYDRO},1.25,2.5 300,{HYDRO},1.21,2.2 400,{HYDRO},1.18,2.1",
        )
    ),
    "no_calibration": campaign(runs(SOYA)),
    "q_extrapolated": campaign(runs(LATEX, "flow_L_h,yield 900,0.3")),
    "simulated_calibration": campaign(runs("simulated,flow_L_h,k,n true,300,0.8,2", SOYA)),
    "no_sheared_median": campaign(runs("material,yield,curve_k,curve_n soya,1,0.8,2")),
    "median_grew": campaign(runs("material,yield,feed_median_um,curve_k,curve_n soya,0.9,1,0.8,2")),
    # Comparisons and measured breakup
    "unlike_batches": campaign(
        runs(f"feed_zone,pair,yield {FULL},a,0.8"),
        beside={
            "data/u/trial.yaml": TRIAL,
            "data/u/runs.csv": runs(f"feed_zone,pair,yield {HYDRO},a,0.6")["runs.csv"],
        },
    ),
    "unlike_feeds": campaign(runs(f"feed_zone,yield,feed_median_um {FULL},0.8,6 {HYDRO},0.6,4")),
    "unlike_flows": campaign(runs(f"feed_zone,pair,yield,flow_L_h {FULL},a,0.8,300 {HYDRO},a,0.6,400")),
    "always_first": campaign(
        runs(
            *(
                f"flow_L_h,feed_zone,yield {flow},{FULL},0.8 {flow},{HYDRO},0.6"
                for flow in range(200, 800, 100)
            )
        )
    ),
    "no_pair": campaign(runs(f"feed_zone,pair,yield {FULL},a,0.8 {HYDRO},b,0.6")),
    "no_reference": campaign(runs(f"feed_zone,yield semi-hermetic,0.8 {HYDRO},0.6")),
    "nothing_to_compare": campaign(runs("yield 0.8"), changed("compare: feed_zone", "compare: rib_body")),
    "sheared_coarser": trial(listed(sheared=export(A_COUNTS)) | runs("feed_median_um 1")),
    "sheared_medians_disagree": campaign(
        listed(sheared=export(A_COUNTS)) | runs("yield,feed_median_um,curve_k,curve_n 0.3,3,0.9,2")
    ),
    "shear_threshold": campaign(sheared_samples({0.01: 8, 0.1: 8, 1: 6, 4: 3})),
    "shear_law_rises": campaign(sheared_samples({1: 2, 2: 3, 4: 4})),
    # Figures
    "figure_unknown_column": campaign(
        {}, changed("report:\n", "report:\n  figures: [{y: yeild, x: flow_L_h}]\n")
    ),
    "figure_empty": campaign({}, changed("report:\n", "report:\n  figures: [{y: yield, x: flow_L_h}]\n")),
    "chapter_unknown_entry": campaign({}, changed("report:\n", "report:\n  chapter: {runs: [t/r9]}\n")),
    "label_unused": campaign({}, changed("report:\n", "report:\n  labels: {pvca: Latex}\n")),
    "template_lacks_style": campaign({}, TEMPLATE, beside={"a.docx": without_style("Caption")}),
    "bad_template": campaign({}, TEMPLATE, beside={"a.docx": b"PK"}),
    # Predictions
    "extrapolated": predicted(runs(LATEX), flow=550),
    "curve_held": predicted(runs(LATEX), flow=2000),
    "yield_limited": predicted({}, curve=Curve(3, 2)),
    "curve_given": predicted({}, curve=Curve(0.8, 2)),
    "no_range": predicted(runs("k,n 0.8,2")),
    "median_from_other_values": predicted(runs(LATEX, SOYA), numbers={"viscosity_mPa_s": 2}, **SOYA_PLAN),
    "breakup_at_other_flows": predicted(runs(LATEX, SOYA), flow=500, **SOYA_PLAN),
    "ranges_unknown": stored_calibration(predicted({}, config=STORED), format=1),
    "past_stokes": predicted(runs(LATEX), flow=50_000),
    "simulated": predicted(runs("simulated,k,n true,0.8,2")),
    "no_breakup": predicted(runs(LATEX), material="soya"),
    "feed_unbroken": predicted(runs(LATEX, SOYA), material="soya", median_um=1),
    "feed_unused": predicted(runs(LATEX, SOYA), material="soya", median_um=8),
    "medians_grew": predicted(runs(LATEX, SOYA.replace("0.8,6", "0.8,1")), **SOYA_PLAN),
    "law_reversed": predicted(
        runs(LATEX, SOYA, f"{SOYA} soya,{HYDRO},300,0.9,6 soya,{HYDRO},300,0.91,6"), **SOYA_PLAN
    ),
    "few_batches": predicted(runs(LATEX, SOYA), **SOYA_PLAN),
    "no_peak": predicted(
        {},
        flow=None,
        config=changed("  rig:", f"{BOTTLE}  rig:"),
        machine="bottle",
        curve=Curve(0.8, 2),
        median_um=30,
        remove={"median_um": 10},
    ),
    "best_flow_extrapolated": predicted(runs(LATEX), remove={"median_um": 0.3}),
    "unlike_liquids": predicted(runs(LATEX), remove={"material": "soya"}),
    "yields_left_out": predicted(runs("flow_L_h,yield 100,1 200,0.9 300,0.7 400,0.6"), median_um=None),
    "yield_sources_differ": predicted(
        runs("flow_L_h,yield,od_feed,od_supernatant 200,0.99,1,0.3 400,0.98,1,0.4"), median_um=None
    ),
    "yield_sources_mixed": predicted(
        runs("flow_L_h,yield,od_feed,od_supernatant 200,0.8,, 400,,1,0.4"), median_um=None
    ),
    "yield_from_unused": predicted(runs(LATEX), config=changed_material("pvac", yield_from="solids")),
    "between_speeds": predicted(
        runs(
            "speed_rpm,flow_L_h,yield 8000,200,0.9 8000,300,0.85 8000,400,0.8 "
            "10000,200,0.7 10000,300,0.62 10000,400,0.55"
        ),
        median_um=None,
    ),
    "slope_unsure": predicted(runs("flow_L_h,yield 200,0.8 300,0.5 400,0.7"), median_um=None),
    # Two values for one thing, and names
    "values_disagree": trial(runs("flow_L_h,rcf,speed_rpm 300,3000,9000")),
    "dilution_applied": trial(runs("flow_L_h,od_feed,feed_dilution 300,0.4,10")),
    "pattern_unused": campaign({}, f"{CONFIG}file_names: '{{stream}}.txt'\n"),
    "file_unmatched": trial({"x.txt": export(A_COUNTS)}, f"{CONFIG}file_names: '{{stream}}.txt'\n"),
    "name_ambiguous": campaign(
        {"runs.csv": "run,flow_L_h\na,300\nab,400\n", "feed ab.txt": export(A_COUNTS)},
        f"{CONFIG}file_names: '{{stream}} {{run}}*.txt'\n",
    ),
    "copied_trial": campaign(
        runs(LATEX), beside={"data/u/trial.yaml": TRIAL, "data/u/runs.csv": runs(LATEX)["runs.csv"]}
    ),
    # Errors in files
    "missing_file": trial({"f.txt": export(A_COUNTS)}),
    "unreadable": locked("f.txt", pair()),
    "empty_file": trial(pair() | {"f.txt": ""}),
    "too_large": trial({"trial.yaml": TRIAL + "# a remark\n" * 100_000}),
    "encoding": trial({"runs.csv": "run,flow_L_h\nr1,300\n".encode("utf-16")[:-1]}),
    "cut_off": trial({"runs.csv": "run,flow_L_h,yield\nr1,300,0.6\nr2,4"}),
    "bad_workbook": trial({"runs.xlsx": workbook(ONE_RUN)[:500]}),
    "bad_yaml": trial({"trial.yaml": f"{TRIAL}title: run: two\n"}),
    # Errors in sheets and values
    "two_sheets": trial({"runs.csv": "run,flow_L_h\nr1,300\n", "runs.xlsx": workbook(ONE_RUN)}),
    "bad_sheet": trial({"runs.csv": "run,flow_L_h,yield\nr1,300,0,6\n"}),
    "missing_column": trial({"turbidity.csv": "run,stream\nr1,feed\n"}),
    "missing_value": trial(pair() | {"runs.csv": "run\nr1\n"}),
    "bad_value": trial(runs("flow_L_h -300")),
    "ambiguous_number": trial({"runs.csv": 'run,flow_L_h\nr1,"1,125"\n'}),
    "bad_unit": trial({"runs.csv": "run,flow_L_h\nr1,300 kg\n"}),
    "no_runs": trial({"runs.csv": "run,flow_L_h\n"}),
    "duplicate_run": trial({"runs.csv": "run,flow_L_h\nr1,300\nr1,400\n"}),
    "unknown_run": trial({"turbidity.csv": "run,stream,od\nr9,feed,0.6\n"}),
    "unknown_machine": trial(runs("machine decanter")),
    "unknown_material": trial(runs("material yeast")),
    "solid_floats": trial(runs("density_kg_m3,liquid_density_kg_m3 1000,1000")),
    # Errors in instruments' files
    "unknown_format": trial(pair(b"%PDF-1.4\n\x00\x01\x02")),
    "ambiguous_format": trial(pair(CHANNELS), f"{CONFIG}formats:\n  a: {FORMAT % 8}\n  b: {FORMAT % 16}\n"),
    "no_size_channels": trial(pair("The count was abandoned.\n")),
    "no_size_range": trial(pair(CHANNELS)),
    "bad_channels": trial(pair(export([6400, -800, 100]))),
    "unknown_basis": trial(pair(PERCENT.format(30, 40, 30).replace("Volume (%)", "%"))),
    "which_sample": trial(pair(TWO_SAMPLES)),
    "which_column": trial(pair(f"Length (um),Width (um)\n{PARTICLES}")),
    "bad_counts": trial(pair(export(A_COUNTS, edges=[10, 20, 40, 80]))),
    "bad_trace": trial(tracer(end_s=2)),
    # Other errors
    "bad_calibration": stored_calibration(campaign({}, STORED), format=99),
    "bad_input": refused_plan(machine="rig", material="pvac", speed=979),
}


def test_the_table_has_every_code_of_the_catalogue():
    warnings = {warning.code for chapter in chapters() for warning in warnings_in(chapter)}
    assert INPUTS.keys() | TESTED_IN.keys() == warnings | set(ErrorCode)


@pytest.mark.parametrize("code", INPUTS)
def test_the_input_raises_its_code(tmp_path, code):
    assert code in INPUTS[code](tmp_path)
