"""The sheets and their columns: names, other spellings, units and limits.

Spellings are in lower case, with no accents or punctuation, and parted by `|`.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from centrilab.files.units import G_LEVEL

ABOVE_ZERO = 1e-9
NOTES = "notes"
GUESSED = "guessed"
LISTS_TAB = "centrilab lists"  # the tab of a drafted workbook that holds its drop-down lists


@dataclass(frozen=True)
class Column:
    """Text if `unit` is None; otherwise a number in that unit, between the limits."""

    names: str = ""  # what else it is called, without a unit. Two of these in one sheet are an error
    unit: str | None = None
    low: float = -math.inf
    high: float = math.inf
    needs_unit: bool = False  # a bare name is too easily meant in another unit
    also: str = ""  # looser names, which give way to a column that has one of the others
    symbols: str = ""  # names that mean it only with a fitting unit, as in T (°C)
    is_result: bool = False  # measured, not set: no default stands in for it, so one can be left out


@dataclass(frozen=True, eq=False)
class SheetKind:
    """One of a trial's sheets."""

    stem: str  # its file's name, without the extension
    columns: Mapping[str, Column]
    needed: tuple[str, ...]
    repeated: str = ""  # the column that may stand several times, for repeats or for streams
    carries_others: bool = False  # the user's own columns go through to the results
    streams: tuple[str, ...] = ()  # those that its rows may be of
    # The lab's own words, in lower case, with ours for them: under `headings`, or under a column's name.
    aliases: Mapping[str, Mapping[str, str]] = field(default_factory=dict)


_STREAM_NAMES = {
    "feed": "feed|inlet|zulauf|aufgabe|alimentation|entree",
    "supernatant": "supernatant|centrate|overflow|supernate|sup|sn|uberstand|ueberstand|zentrat|klarlauf|"
    "surnageant|centrat|fines|feingut",
    "sediment": "sediment|solids|underflow|coarse|pellet|grobgut|unterlauf|culot",
    "sheared": "sheared|geschert|cisaille",
    "blank": "blank|background|electrolyte|leerwert|blindwert|blanc",
    "clarified": "clarified",
}
# These may as well head a user's own column, so they give way to the words above.
LOOSE_STREAMS = dict.fromkeys(("influent", "inflow"), "feed") | dict.fromkeys(
    ("effluent", "outflow", "outlet", "ablauf"), "supernatant"
)
STREAMS = {
    word: stream for stream, words in _STREAM_NAMES.items() for word in words.split("|")
} | LOOSE_STREAMS

_RUN_NAMES = "run name|run id|run no|run number|run nr"
_RUN = Column(_RUN_NAMES, also="lauf|lauf nr")
_STREAM = Column(also="strom|stoffstrom|flux|courant")
_DILUTION = Column(
    "dilution factor",
    also="dil|dil factor|dil fact|dilution fold|fold dilution|dilution ratio|df|diln|verdunnung|verduennung|"
    "verdunnungsfaktor|verduennungsfaktor|verd|verd faktor|facteur de dilution|facteur dilution",
)
_EXCLUDE = Column("excluded", also="excl|ausschluss|ausschliessen|ausgeschlossen|exclure|exclu")
_NOTES = Column(
    also="note|comment|comments|remark|remarks|bemerkung|bemerkungen|kommentar|commentaire|remarque"
)

RUN_COLUMNS = {
    "run": Column(
        _RUN_NAMES,
        also="lauf|lauf nr|versuch|versuch nr|versuchsnummer|essai|n° essai|experiment|exp|exp no|"
        "test|test no",
    ),
    "machine": Column("centrifuge", also="maschine|zentrifuge|centrifugeuse"),
    "material": Column(also="materiau|matiere"),
    "feed_zone": Column("feedzone", also="einlaufzone|zulaufzone|zone d alimentation"),
    "disc_position": Column("disk position", also="disc pos|tellerposition"),
    "pair": Column(),
    "exclude": _EXCLUDE,
    "simulated": Column(),
    GUESSED: Column(),
    "flow_L_h": Column(
        "flow|flow rate|flowrate|feed flow|feed rate|throughput",
        "L/h",
        ABOVE_ZERO,
        1e7,
        needs_unit=True,
        symbols="q|feed|feed flow rate|feed flowrate|volume flow|volumetric flow|"
        "volumetric flow rate|durchfluss|"
        "durchsatz|volumenstrom|zulauf|flussrate|debit|debit d alimentation|debit volumique",
    ),
    "speed_rpm": Column(
        "speed|bowl speed|rotor speed|rpm",
        "rpm",
        50,
        2e5,
        also="rotational speed|rotation speed|speed of rotation|rot speed|centrifuge speed|"
        "spin speed|drehzahl|"
        "trommeldrehzahl|vitesse de rotation",
        symbols="n|omega|ω|rotation|vitesse|angular speed|angular velocity",
    ),
    "rcf": Column(
        "",
        G_LEVEL,
        1,
        2e6,
        also="g force|g level|g factor|g value|x g|xg|× g|×g|rzb|schleuderziffer|relative centrifugal force",
        symbols="acceleration|force|centrifugal force|beschleunigung",
    ),
    "discs": Column(
        "disks|number of discs|disc count",
        "",
        1,
        5000,
        also="no of discs|no of disks|no discs|n discs|number of disks|active discs|teller|tellerzahl|"
        "anzahl teller|assiettes|disques|nombre d assiettes|nombre de disques",
    ),
    "temperature_C": Column(
        "temperature|temp", "°C", -30, 150, also="temperatur|feed temperature|feed temp", symbols="t|θ"
    ),
    "supernatant_flow_L_h": Column("supernatant flow|centrate flow", "L/h", ABOVE_ZERO, 1e7, needs_unit=True),
    "density_kg_m3": Column(
        "density|solid density|particle density",
        "kg/m3",
        100,
        25_000,
        symbols="solids density|feststoffdichte|partikeldichte|masse volumique du solide",
    ),
    "liquid_density_kg_m3": Column(
        "liquid density",
        "kg/m3",
        100,
        25_000,
        symbols="fluid density|flussigkeitsdichte|masse volumique du liquide",
    ),
    "viscosity_mPa_s": Column("viscosity", "mPa s", 0.1, 1e6, symbols="visc|viskositat|viscosite|η|u|eta|mu"),
    "solids_fraction": Column("", "", 0, 0.5),
    "spin_time_s": Column("spin time", "s", 1, 1e6, needs_unit=True, symbols="schleuderzeit"),
    "spin_volume_mL": Column("spin volume", "mL", ABOVE_ZERO, 1e5, needs_unit=True),
    "sampled_after_s": Column("sampled after|sampling time|sample time", "s", 0, 1e7, needs_unit=True),
    "sampled_after_L": Column("volume before sampling", "L", 0, 1e7, needs_unit=True),
    "yield": Column("mass yield", "", -1, 1.1, also="ausbeute|abscheidegrad|rendement", is_result=True),
    "yield_se": Column("", "", 0, 0.5, is_result=True),
    "feed_median_um": Column("feed median", "µm", 1e-3, 1e4, symbols="feed d50|d50 feed", is_result=True),
    "feed_gsd": Column("", "", 1.001, 10),
    "k": Column("", "", 0.01, 100),
    "n": Column("", "", 0.1, 100),
    "od_feed": Column("", "", ABOVE_ZERO, is_result=True),
    "od_supernatant": Column("od centrate|od overflow", "", 0, is_result=True),
    "feed_solids": Column("solids feed", "", ABOVE_ZERO, 1, is_result=True),
    "supernatant_solids": Column("centrate solids|overflow solids", "", 0, 1, is_result=True),
    "sediment_solids": Column("underflow solids|pellet solids", "", ABOVE_ZERO, 1, is_result=True),
    "marker_feed": Column("", "", 0, is_result=True),
    "marker_supernatant": Column("marker centrate", "", 0, is_result=True),
    "marker_total": Column("", "", ABOVE_ZERO, is_result=True),
    "dissipation_W_kg": Column("dissipation|energy dissipation", "W/kg", ABOVE_ZERO, 1e13, needs_unit=True),
    "pressure_drop_bar": Column("pressure drop", "bar", ABOVE_ZERO, 1e4, needs_unit=True),
    "feed_dilution": Column("feed dilution factor|dilution feed|feed dil", "", 1),
    "supernatant_dilution": Column(
        "supernatant dilution factor|dilution supernatant|supernatant dil|centrate dilution", "", 1
    ),
    "size_min_um": Column("size min", "µm", 0, 1e5, needs_unit=True),
    "size_max_um": Column("size max", "µm", ABOVE_ZERO, 1e6, needs_unit=True),
    "curve_k": Column("", "", 0.01, 100),
    "curve_n": Column("", "", 0.1, 100),
}
RUNS = SheetKind("runs", RUN_COLUMNS, ("run",), carries_others=True)
LOGBOOK = SheetKind(
    "logbook",
    {"trial": Column("trial name|trial id|trial no|trial number|trial nr"), **RUN_COLUMNS},
    ("trial", "run"),
    carries_others=True,
)

SAMPLES = SheetKind(
    "samples",
    {
        "file": Column("file name|filename|path", also="datei|dateiname|fichier|nom du fichier|data file"),
        "run": _RUN,
        "stream": _STREAM,
        "dilution": _DILUTION,
        "volume_mL": Column(
            "volume|counted volume", "mL", ABOVE_ZERO, 1e4, needs_unit=True, symbols="vol|volumen|messvolumen"
        ),
        "time_s": Column(
            "time|count time", "s", ABOVE_ZERO, 1e6, symbols="t|duration|messzeit|zeit|duree|temps"
        ),
        "sample": Column(),
        "format": Column(),
        "basis": Column(),
        "unit": Column(),
        "column": Column(),
        "instrument": Column(),
        "exclude": _EXCLUDE,
        NOTES: _NOTES,
        GUESSED: Column(),
    },
    ("file", "stream"),
    repeated="file",
    streams=("feed", "supernatant", "sediment", "sheared", "blank"),
)

TURBIDITY = SheetKind(
    "turbidity",
    {
        "run": _RUN,
        "stream": _STREAM,
        "od": Column("optical density|absorbance|turbidity", "", -0.1, is_result=True),
        "time_s": Column(
            "",
            "s",
            -1e7,
            1e10,  # a logger may count from 1900
            needs_unit=True,
            also="time|elapsed|elapsed time|time elapsed|run time|runtime|process time|zeit|laufzeit|temps",
            symbols="t",
        ),
        "dilution": _DILUTION,
        "exclude": _EXCLUDE,
        NOTES: _NOTES,
    },
    ("stream", "od"),
    repeated="od",
    streams=("feed", "supernatant", "blank", "clarified"),
)

CURVE = SheetKind(
    "grade_efficiency",
    {
        "run": _RUN,
        "size_um": Column(
            "size|diameter",
            "µm",
            1e-4,
            1e5,
            also="particle size|particle diameter|partikelgrosse|korngrosse|grosse|durchmesser|"
            "taille|diametre",
            symbols="d|x|dp",
        ),
        "grade_efficiency": Column(
            "efficiency", "", -1000, 1.5, also="t|t d|t x|trenngrad|efficacite", is_result=True
        ),
        NOTES: _NOTES,
    },
    ("size_um", "grade_efficiency"),
)
