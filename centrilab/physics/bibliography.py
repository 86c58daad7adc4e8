"""The works that centrilab cites, in its formulas' docstrings, its manual and the Word chapter."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Work:
    """A work that was read, or that is known through one that was."""

    name: str  # by which a docstring cites it
    entry: str  # in a list of references
    note: str = ""  # in the manual: what is taken from it, and whether it was read


THESIS = Work(
    "BSB 7 thesis",
    "A thesis of the late 1980s on a scaled-down Westfalia BSB 7 disc-stack centrifuge. The copy that was "
    "read has no title page; later literature credits its grade-efficiency curve to Mannweiler.",
    "The method of centrilab is taken from it. The copy is a scan, in which many formulas are garbled.",
)
LETKI = Work(
    "Letki (2000)",
    "Letki AG (2000) Theory of Centrifugation. Academic Press.",
    "It was read as a scan of the article alone, which does not name the book that holds it.",
)
AMBLER = Work(
    "Ambler (1952)",
    "Ambler CM (1952) Chemical Engineering Progress 48: 150. As cited in Letki AG (2000) Theory of "
    "Centrifugation.",
    "Letki credits Σ to Ambler. The paper was not opened.",
)
IAPWS = Work(
    "IAPWS (2007)",
    "Cooper JR and Dooley RB (2007) Revised Release on the IAPWS Industrial Formulation 1997 for the "
    "Thermodynamic Properties of Water and Steam. International Association for the Properties of Water and "
    "Steam.",
    "It gives the density of water. It was not opened; these details are from the package chemicals.",
)
HUBER = Work(
    "Huber et al. (2009)",
    "Huber ML, Perkins RA, Laesecke A, Friend DG, Sengers JV, Assael MJ, Metaxa IN, Vogel E, Mares R and "
    "Miyagawa K (2009) New International Formulation for the Viscosity of H2O. Journal of Physical and "
    "Chemical Reference Data 38: 101–125. doi:10.1063/1.3088050.",
    "It gives the viscosity of water. It was not opened; these details are from the package chemicals.",
)
RECORDS = Work(
    "Records (1977)",
    "Records FA (1977) Sedimenting centrifuges. Chapter 6 of Solid/Liquid Separation Equipment Scale-up. "
    "Croydon: Uplands Press. As cited by Letki.",
    "One form of a bowl's Σ is credited to it. It was not opened.",
)
AXELSSON = Work(
    "Axelsson (1985)",
    "Axelsson H (1985) Centrifugation. In Cooney CL and Humphrey AE (eds) Comprehensive Biotechnology, "
    "volume 2, chapter 25. Oxford: Pergamon Press. As cited by Letki.",
    "The efficiency factors are credited to it. It was not opened.",
)
WORKED_EXAMPLES = Work(
    "Worked examples",
    "Centrifugation calculation: Solution of Examples. Six worked examples, with no author or date.",
    "They cover settling, tubular and disc machines, scale-up and filtration. Several printed answers have "
    "slips, so the tests use values that were recomputed from the stated inputs.",
)
HINDERED_SETTLING = Work(
    "Hindered-settling excerpt",
    "An excerpt on centrifugation and hindered settling, with the equations 11.16 to 11.20 of a longer work.",
    "The copy that was read gives no title, author or date.",
)
HIGGINS = Work(
    "Higgins et al.",
    "Higgins and others. PubMed Central article PMC7161863, Table 1.",
    "It gives the yields of E. coli in the example yields-only. Only a transcription of that table was "
    "seen, without the article's title or year.",
)
LIVSHITS = Work(
    "Livshits et al.",
    "Livshits and others. Scientific Reports 5: 17319.",
    "It gives the calculated sizes and shares against which the formulas for rotors are tested. It was not "
    "opened; the values are as transcribed in the GitHub repository joadwe/ev-centrifugation-model.",
)
MCCABE = Work(
    "McCabe et al.",
    "McCabe, Smith and Harriott. Unit Operations of Chemical Engineering, Example 30.1.",
    "It gives the sieve analyses in the example three-streams. It was not opened, and its edition is not "
    "known; the values are as transcribed in the GitHub repository FOSSEE/Scilab-TBC-Uploads.",
)
MULTISIZER_COUNTS = Work(
    "Multisizer counts",
    "GitHub repository DarioMiroli/Multisizer_Analyser, commit 315099d8f763. No licence is stated.",
    "Its repeat counts of bacteria test the error bars. They are not part of centrilab.",
)
Z2_COUNTS = Work(
    "Z2 counts",
    "GitHub repository ssokolen/coulter, commit 819da94b769a. Apache licence 2.0 or later.",
    "Its repeat counts of cultured cells test the error bars. They are not part of centrilab.",
)
CASY_COUNTS = Work(
    "CASY counts",
    "GitHub repository violehtone/SBiP, commit bb48f786b099. Licence CC BY-SA 4.0.",
    "Its repeat counts of cyanobacteria test the error bars. They are not part of centrilab.",
)

# Every work above, in the order of their names.
WORKS = tuple(
    sorted(
        (work for work in globals().values() if isinstance(work, Work)), key=lambda work: work.name.casefold()
    )
)
