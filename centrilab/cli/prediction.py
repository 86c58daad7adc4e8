"""`centrilab predict`: its answer."""

import math
from pathlib import Path

from centrilab.analysis.distribution import Distribution
from centrilab.campaign.config import formats_for, open_campaign
from centrilab.cli.output import Answer, rounded, save_chart
from centrilab.errors import InputError, SetupError
from centrilab.instruments.readers import read_sample
from centrilab.pipeline.knowledge import is_current, stored_knowledge
from centrilab.stages.predict import NO_PEAK, Expected, Forecast, Knowledge, Plan, best_flow


def read_feed(file: Path | None, sample: str, campaign: Path, answer: Answer) -> Distribution | None:
    if file is None:
        return None
    found = read_sample(file, formats_for(file, campaign), sample=sample)
    answer.warnings += [
        f"{file}: {text}" for text in (*found.warnings, *["It is simulated."] * found.simulated)
    ]
    return found.sizes


def _knowledge(place: Path, answer: Answer) -> Knowledge:
    """Bring the campaign up to date, pages too if it has them."""
    if not is_current(campaign := open_campaign(place)):
        from centrilab.cli.run import bring_up_to_date

        bring_up_to_date(place, None, pages=(campaign.results / "index.html").exists())
    known, warnings = stored_knowledge(campaign)
    answer.warnings += warnings
    return known


def _with_range(value: float, low: float, high: float) -> str:
    return f"{value:.3f}" + f" (95 % of new runs: {low:.3f} to {high:.3f})" * math.isfinite(low)


def _say(answer: Answer, forecast: Forecast, found: Expected) -> None:
    values, ends = (
        found.details,
        {"yield": found.mass_yield, "yield_low": found.yield_low, "yield_high": found.yield_high},
    )
    answer.add("Yield", _with_range(*ends.values()) + ", extrapolated" * found.extrapolated, **ends)
    answer.add(
        "Flow", f"{rounded(found.flow_L_h)} L/h", flow_L_h=found.flow_L_h, extrapolated=found.extrapolated
    )
    answer.add("Σ and q", f"{rounded(values['sigma_m2'])} m², {values['q_L_h_m2']:.3g} L/(h m²)")
    answer.add(
        "Curve",
        f"k {values['k']:.3f}, n {values['n']:.2f}, d_c {values['dc_um']:.3g} µm for complete capture",
    )
    answer.values |= {name: values[name] for name in ("sigma_m2", "q_L_h_m2", "dc_um", "k", "n")}
    answer.values |= {"convention": "complete-capture", "simulated": forecast.simulated}
    median, gsd, sheared = forecast.feed.percentile(50), forecast.feed.gsd, forecast.breakup
    assumed = not (sheared or forecast.plan.feed or forecast.plan.gsd)
    text = (
        f"median {median:.3g} µm, gsd "
        f"{gsd:.3g}{' (assumed)' * assumed}{f', from {sheared.source}' if sheared else ''}"
    )
    answer.add("Sheared feed" if sheared else "Feed", text, gsd=gsd)
    answer.values |= {
        "sheared_median_um": sheared and sheared.median,
        "breakup_source": sheared and sheared.source,
    }
    for name, sizes in (("supernatant", found.supernatant), ("solids", found.solids)):
        points = {f"d{percent}_um": sizes.percentile(percent) for percent in (10, 50, 90)}
        text = f"{', '.join(f'{size:.3g}' for size in points.values())} µm (d10, d50, d90 by volume)"
        whole = points | {"edges_um": sizes.edges_um.tolist(), "shares": sizes.shares.tolist()}
        answer.add(name.capitalize(), text if sizes.amounts.sum() > 0 else "none", **{name: whole})
    answer.warnings += found.warnings


def _say_other(answer: Answer, other: Forecast, found: Expected, best: tuple[float, bool]) -> None:
    left = other.at(found.flow_L_h)
    ends = {
        "removal": 1 - left.mass_yield,
        "removal_low": 1 - left.yield_high,
        "removal_high": 1 - left.yield_low,
    }
    answer.add("Recovery", f"{found.mass_yield:.3f} of the product, in the solids", recovery=found.mass_yield)
    answer.add(
        "Removal", f"{_with_range(*ends.values())} of {other.plan.material}, in the supernatant", **ends
    )
    answer.add(
        "Best flow",
        f"{rounded(best[0], 3)} L/h, where recovery plus removal is greatest",
        best_flow_L_h=best[0],
    )
    answer.values["extrapolated"] |= left.extrapolated
    answer.warnings += left.warnings
    if not best[1]:
        answer.warnings.append(NO_PEAK)
    elif other.at(best[0]).extrapolated and best[0] != found.flow_L_h:
        answer.warnings.append("The best flow lies outside the calibrated range.")
    if any(left.details[name] != found.details[name] for name in ("liquid_density_kg_m3", "viscosity_mPa_s")):
        answer.warnings.append(
            "The config gives the two materials unlike liquids, though they would share one."
        )


def _say_speeds(answer: Answer, forecast: Forecast, flow: float) -> list[Forecast]:
    """The trade between a faster bowl and more breakup. Returns the slowest and the fastest."""
    if not (forecast.breakup and forecast.law):
        return []
    speed, tried, rows = forecast.plan.numbers["speed_rpm"], [], []
    for factor in (0.8, 0.9, 1.0, 1.1):
        try:
            tried.append(other := forecast.at_speed(speed * factor))
        except InputError:
            continue
        for found in other.sweep([flow]):
            median = other.feed.percentile(50)
            text = (
                f"yield {found.mass_yield:.3f}, median {median:.2f} µm{', extrapolated' * found.extrapolated}"
            )
            answer.add(f"By the law, {speed * factor:.0f} rpm", text)
            rows.append(
                {
                    "speed_rpm": speed * factor,
                    "yield": found.mass_yield,
                    "sheared_median_um": median,
                    "extrapolated": found.extrapolated,
                }
            )
    answer.values["by_speed"] = rows
    return tried[:1] + tried[1:][-1:]


def answer_plan(
    answer: Answer,
    place: Path,
    plan: Plan,
    second: Plan | None,
    flow: float | None,
    target: float | None,
    plot: Path | None,
    plot_sizes: Path | None,
) -> None:
    """With a second material, and neither flow nor target, the flow is the best one."""
    known = _knowledge(place, answer)
    try:
        forecast, other = Forecast(known, plan), Forecast(known, second) if second else None
        best = best_flow(forecast, other) if other else (math.nan, False)
        found = forecast.for_yield(target) if target else forecast.at(flow or best[0])
    except InputError as error:
        raise SetupError(" ".join([f"No prediction: {error}", *answer.warnings])) from None
    _say(answer, forecast, found)
    if other:
        _say_other(answer, other, found, best)
    speeds = _say_speeds(answer, forecast, found.flow_L_h)
    if plot or plot_sizes:
        from centrilab.report.prediction_charts import sizes_chart, yield_chart
    if plot:
        save_chart(yield_chart(forecast, found, other, speeds), plot)
    if plot_sizes:
        save_chart(sizes_chart(forecast, found), plot_sizes)
