"""The figure of `centrilab read`."""

from collections.abc import Sequence

from centrilab.instruments.sample import Sample
from centrilab.report.charts.chart import Chart, Panel, Series, numbered_look
from centrilab.report.charts.size_charts import SIZE, coarse, density_line


def sample_chart(samples: Sequence[Sample]) -> Chart:
    """Each sample's density and cumulative curve, on the first one's basis."""
    basis = samples[0].sizes.basis
    density = []
    cumulative = []
    for index, sample in enumerate(samples):
        sizes = coarse(sample.sizes.to(basis), 100)
        look = numbered_look(index)
        label = f"#{index + 1} {sample.name}"
        density.append(density_line(label, sizes, look))
        cumulative.append(Series(label, "line", sizes.edges_um, sizes.undersize, look))
    panels = [
        Panel(f"{basis.capitalize()} fraction per decade of size", density, (0, None), 0.7),
        Panel(f"{basis.capitalize()} fraction below d", cumulative, (0, 1.03), 0.5),
    ]
    return Chart("sample", "", SIZE, panels, any(sample.simulated for sample in samples), "log")
