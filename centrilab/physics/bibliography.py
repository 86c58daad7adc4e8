"""The works that centrilab cites, in its formulas' docstrings, its manual and the Word chapter."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Work:
    """A work that was read, or whose details stand in one that was."""

    name: str  # by which a docstring cites it
    entry: str  # in a list of references


THESIS = Work(
    "BSB 7 thesis",
    "A thesis of the late 1980s on a scaled-down Westfalia BSB 7 disc-stack centrifuge. The copy that was "
    "read has no title page; later literature credits its grade-efficiency curve to Mannweiler.",
)
LETKI = Work("Letki (2000)", "Letki AG (2000) Theory of Centrifugation. Academic Press.")
AMBLER = Work("Ambler (1952)", "Ambler CM (1952) Chemical Engineering Progress 48: 150. As cited by Letki.")
IAPWS = Work(
    "IAPWS (2007)",
    "Cooper JR and Dooley RB (2007) Revised Release on the IAPWS Industrial Formulation 1997 for the "
    "Thermodynamic Properties of Water and Steam. International Association for the Properties of Water and "
    "Steam.",
)
HUBER = Work(
    "Huber et al. (2009)",
    "Huber ML, Perkins RA, Laesecke A, Friend DG, Sengers JV, Assael MJ, Metaxa IN, Vogel E, Mares R and "
    "Miyagawa K (2009) New International Formulation for the Viscosity of H2O. Journal of Physical and "
    "Chemical Reference Data 38: 101–125. doi:10.1063/1.3088050.",
)
