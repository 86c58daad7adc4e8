"""The answer of `centrilab predict`."""

import contextlib
import math
import sys
from dataclasses import dataclass
from pathlib import Path

from centrilab.analysis.sizes.distribution import Distribution
from centrilab.campaign.config import formats_for, open_campaign
from centrilab.cli.output import Answer, rounded, save_chart
from centrilab.errors import InputError, SetupError, UndeterminedError
from centrilab.instruments.readers import read_sample
from centrilab.pipeline.stored_models import is_current, stored_models
from centrilab.prediction.flows import BestFlow, best_flow, required_flow
from centrilab.prediction.from_sizes import CurveModel
from centrilab.prediction.from_yields import ProbitModel, yield_model
from centrilab.prediction.model import Prediction, YieldModel
from centrilab.prediction.plan import CampaignModels, Plan
from centrilab.prediction.yield_sources import in_words
from centrilab.problems import of_predictions

_OTHER_SPEEDS = (0.8, 0.9, 1.0, 1.1)  # times the plan's


@dataclass(frozen=True)
class Question:
    """What was asked. With a material to remove, and neither flow nor target, the flow is the best one."""

    plan: Plan
    to_remove: Plan | None
    flow_L_h: float | None
    target_yield: float | None
    plot: Path | None
    plot_sizes: Path | None


def read_feed(file: Path | None, sample: str, campaign: Path, warnings: list[str]) -> Distribution | None:
    """The sizes in a file, if one is given. Its warnings are added to `warnings`."""
    if file is None:
        return None
    feed = read_sample(file, formats_for(file, campaign), sample=sample)
    warnings += [f"{file}: {text}" for text in feed.warnings]
    if feed.simulated:
        warnings.append(f"{file}: It is simulated.")
    return feed.sizes


def current_models(place: Path, warnings: list[str]) -> CampaignModels:
    """What a campaign has learnt, once it is up to date. What it refused is added to `warnings`."""
    campaign = open_campaign(place)
    if not is_current(campaign):
        from centrilab.cli.run_command import bring_up_to_date

        try:
            bring_up_to_date(place, None, pages=(campaign.results / "index.html").exists())
        except SetupError as error:
            print(
                f"The results were left as they are, and this answer is from the inputs. {error}",
                file=sys.stderr,
            )
    models, refused = stored_models(campaign)
    warnings += refused
    return models


def _with_range(value: float, low: float, high: float, extrapolated: bool = False) -> str:
    text = f"{value:.3f}"
    if math.isfinite(low):
        text += f" (95 % of new runs: {low:.3f} to {high:.3f})"
    return f"{text}, extrapolated" if extrapolated else text


def _say_yield(answer: Answer, model: YieldModel, prediction: Prediction) -> None:
    run, curve = model.run_at(prediction.flow_L_h), prediction.curve
    ends = {
        "yield": prediction.mass_yield,
        "yield_low": prediction.yield_low,
        "yield_high": prediction.yield_high,
    }
    answer.add(
        "Yield",
        _with_range(
            prediction.mass_yield, prediction.yield_low, prediction.yield_high, prediction.extrapolated
        ),
        **ends,
    )
    answer.add("Flow", f"{rounded(prediction.flow_L_h)} L/h", flow_L_h=prediction.flow_L_h)
    answer.add(
        "Σ and q",
        f"{rounded(run.conditions.sigma_m2)} m², {run.conditions.q_L_h_m2:.3g} L/(h m²)",
        sigma_m2=run.conditions.sigma_m2,
        q_L_h_m2=run.conditions.q_L_h_m2,
    )
    if curve is None:
        return
    capture = " for complete capture"
    if run.conditions.complete_capture_um != run.conditions.dc_um:
        capture = f"; complete capture from {run.conditions.complete_capture_um:.3g} µm"
    answer.add(
        "Curve",
        f"k {curve.k:.3f}, n {curve.n:.2f}, d_c {run.conditions.dc_um:.3g} µm{capture}",
        k=curve.k,
        n=curve.n,
        dc_um=run.conditions.dc_um,
        complete_capture_um=run.conditions.complete_capture_um,
        convention="complete-capture",
    )


def _say_line(answer: Answer, model: ProbitModel) -> None:
    line = model.line
    zone = f" with {model.plan.feed_zone}" if model.plan.feed_zone else ""
    speeds = " and ".join(f"{speed:.0f}" for speed in model.line_speeds)
    own = f", as the line {'between' if model.line_speeds[1:] else 'of'} {speeds} rpm" if speeds else ""
    answer.add("Meaning", f"the yield {in_words(str(model.yield_from))}")
    answer.add(
        "From yields",
        f"Φ⁻¹(E) = {line.intercept:.3f} − {-line.slope:.3f} ln q, through {line.runs} runs{zone}{own}. "
        "It holds for a feed like theirs",
        slope=line.slope,
        intercept=line.intercept,
        runs=line.runs,
        line_speeds_rpm=model.line_speeds,
    )


def _say_sizes(answer: Answer, model: CurveModel, prediction: Prediction) -> None:
    breakup, gsd = model.arriving.breakup, model.arriving.sizes.gsd
    text = f"median {model.median_um:.3g} µm, gsd {gsd:.3g}"
    if breakup:
        text += f", from {breakup.source}"
    elif not (model.plan.feed or model.plan.gsd):
        text += " (assumed)"
    answer.add(
        "Sheared feed" if breakup else "Feed",
        text,
        gsd=gsd,
        sheared_median_um=breakup and breakup.median_um,
        breakup_source=breakup and breakup.source,
    )
    for name, sizes in (("supernatant", prediction.supernatant), ("solids", prediction.solids)):
        assert sizes is not None
        points = {f"d{percent}_um": sizes.percentile(percent) for percent in (10, 50, 90)}
        text = f"{', '.join(f'{size:.3g}' for size in points.values())} µm (d10, d50, d90 by volume)"
        whole = points | {"edges_um": sizes.edges_um.tolist(), "shares": sizes.shares.tolist()}
        answer.add(name.capitalize(), text if sizes.amounts.sum() > 0 else "none", **{name: whole})


def _say_removal(
    answer: Answer, product: YieldModel, kept: Prediction, other: YieldModel, left: Prediction, best: BestFlow
) -> None:
    removal, low, high = 1 - left.mass_yield, 1 - left.yield_high, 1 - left.yield_low
    answer.add("Recovery", f"{kept.mass_yield:.3f} of the product, in the solids", recovery=kept.mass_yield)
    answer.add(
        "Removal",
        f"{_with_range(removal, low, high)} of {other.plan.material}, in the supernatant",
        removal=removal,
        removal_low=low,
        removal_high=high,
    )
    text = f"{rounded(best.flow_L_h, 3)} L/h, where recovery plus removal is greatest"
    if math.isnan(best.flow_L_h):
        text = f"none: {other.plan.material} settles at least as fast as the product"
    answer.add("Best flow", text, best_flow_L_h=best.flow_L_h)
    answer.warnings += [f"For what is removed: {text}" for text in left.warnings if text not in kept.warnings]
    if not best.is_peak:
        answer.warnings.append(of_predictions.NoPeak().message())
    elif 0 < best.flow_L_h != kept.flow_L_h and other.at(best.flow_L_h).extrapolated:
        answer.warnings.append(of_predictions.BestFlowOutside().message())
    conditions = [model.run_at(kept.flow_L_h).conditions for model in (product, other)]
    liquids = {(liquid.liquid_density_kg_m3, liquid.viscosity_mPa_s) for liquid in conditions}
    if len(liquids) > 1:
        answer.warnings.append(of_predictions.UnlikeLiquids().message())


def _other_speeds(model: CurveModel) -> list[CurveModel]:
    """The plan at slower and faster speeds, where a law says how the breakup changes."""
    others = []
    for factor in _OTHER_SPEEDS if model.arriving.law else ():
        with contextlib.suppress(InputError):
            others.append(model.by_law_at(model.plan.speed_rpm * factor))
    return others


def _say_speeds(answer: Answer, others: list[CurveModel], flow: float) -> None:
    """The trade between a faster bowl and more breakup."""
    for other in others:
        prediction = other.at(flow)
        text = f"yield {prediction.mass_yield:.3f}, median {other.median_um:.2f} µm"
        if prediction.extrapolated:
            text += ", extrapolated"
        answer.add(f"By the law, {other.plan.speed_rpm:.0f} rpm", text)
        answer.values.setdefault("by_speed", []).append(
            {
                "speed_rpm": other.plan.speed_rpm,
                "yield": prediction.mass_yield,
                "sheared_median_um": other.median_um,
                "extrapolated": prediction.extrapolated,
            }
        )


def _best_flow(model: YieldModel, other: YieldModel, question: Question) -> BestFlow:
    """The best flow. It need not exist where another flow was asked for."""
    try:
        return best_flow(model, other)
    except InputError:
        if question.flow_L_h or question.target_yield:
            return BestFlow(math.nan, is_peak=True)
        raise


def answer_question(answer: Answer, place: Path, question: Question) -> None:
    """Fill in the answer, and write the figures that were asked for."""
    models = current_models(place, answer.warnings)
    try:
        model = yield_model(models, question.plan)
        other = yield_model(models, question.to_remove) if question.to_remove else None
        best = _best_flow(model, other, question) if other else BestFlow(math.nan, False)
        flow = required_flow(model, question.target_yield) if question.target_yield else question.flow_L_h
        prediction = model.at(flow or best.flow_L_h)
    except (InputError, UndeterminedError) as error:
        raise SetupError(" ".join([f"No prediction: {error}", *answer.warnings])) from None
    _say_yield(answer, model, prediction)
    if isinstance(model, ProbitModel):
        if question.plot_sizes:
            raise SetupError("--plot-sizes: a prediction from yields alone has no sizes to draw.")
        _say_line(answer, model)
    elif isinstance(model, CurveModel):
        _say_sizes(answer, model, prediction)
    answer.warnings += prediction.warnings
    outside, next_run = list(prediction.outside), prediction.next_run
    if other:
        left = other.at(prediction.flow_L_h)
        _say_removal(answer, model, prediction, other, left, best)
        outside += [name for name in left.outside if name not in outside]
        next_run = next_run or left.next_run
    others = _other_speeds(model) if isinstance(model, CurveModel) else []
    _say_speeds(answer, others, prediction.flow_L_h)
    if outside:
        answer.add("Outside", ", ".join(outside))
        answer.add("Next run", next_run)
    notes = list(dict.fromkeys([*model.notes, *(other.notes if other else ())]))
    for note in notes:
        answer.add("Note", note)
    answer.values |= {
        "yield_from": model.yield_from,
        "notes": notes,
        "outside": outside,
        "extrapolated": bool(outside),
        "next_run": next_run or None,
        "simulated": model.simulated,
    }
    if question.plot or question.plot_sizes:
        from centrilab.report.charts.prediction_charts import sizes_chart, yield_chart

        labels = model.models.config.report.names
        if question.plot:
            save_chart(
                yield_chart(model, prediction, other, others[:1] + others[1:][-1:]), question.plot, labels
            )
        if question.plot_sizes and isinstance(model, CurveModel):
            save_chart(sizes_chart(model, prediction), question.plot_sizes, labels)
