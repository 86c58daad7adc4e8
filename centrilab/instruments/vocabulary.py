"""The words of size tables, as patterns for text that `headings.plain` has folded. New spellings go here."""

CHANNEL = (
    r"#|no\.?|nr\.?|index|(size )?(channel|chan\.?|chnl|ch\.?|bin|class|kanal|klasse|canal|classe)"
    r"( ?(number|no\.?|nr\.?|#|index))?"
)
SCATTER = r"\bs\.?d\.?(\s|$)|\bstd|deviation|error"
IGNORED = rf"pore|{SCATTER}|pressure|width|thickness|/ ?g\b|per gram|\btime\b|\btare\b"
SUMMARY = r"^(total|sum|summe|average|mean|mittelwert|moyenne)$"
INTENSITY = r"intensit|intensid"
_SPECTRAL = r"\babs\b|absorb|extinction|extinktion|transmi[st]|% ?t\b|reflect|fluoresc"
SPECTRAL = rf"{_SPECTRAL}|\bod\b"
LIGHT = f"{INTENSITY}|{_SPECTRAL}"  # without OD, which is common in the names of cultures
OPTICAL = f"{INTENSITY}|{SPECTRAL}"
SPECTRUM_AXIS = (
    r"wave ?length|wave ?number|wellenl|wellenzahl|longueur d.onde|longitud de onda|lambda|λ|raman|m/z"
)
CHORD = r"\bchord|\bfbrm\b|sehnenl|\bcordes?\b|\b(no|square|length|cube) weight\b"

# Sizes
LOWER = (
    r"\b(low|lower|lo|from|min|minimum|left|start|"
    r"unter(e|grenze)?|unten|von|inf(érieure?|erior)?|[xd] ?u)\b"
)
UPPER = (
    r"\b(high|higher|upper|hi|to|max|maximum|right|end|"
    r"ober(e|grenze)?|oben|bis|sup(érieure?|erior)?|[xd] ?o)\b"
)
CENTRE = r"cent(re|er|ro)|\bmid|mean|average|mitte|moyen|\b[xd] ?m\b"
EDGE = r"\bedge|bound|\bbd\b|grenze|borne"
EDGE_FILLER = r"limite?|bin|channel|class|value|cut"
SIEVE = r"sieve|screen|opening|\bsieb|maschen|tamis|tamiz|ouverture|maille|peneira|abertura|\bmesh"
MESH = r"mesh|(sieve|screen) ?(no\b|number|#)|tyler|astm|\bu\.?s\.? (standard )?sieve"
PHI = r"\bphi\b|φ"
AND_ABOVE = r"(?:and|or|&) (?:larger|greater|bigger|coarser|above|over|up|more)|und grö(?:ss|ß)er|et plus"
AND_BELOW = r"(?:and|or|&) (?:smaller|finer|below|under|less)|und kleiner|et moins"
MORE_THAN = r"(?:larger|greater|bigger|coarser|more) than(?: or equal to)?|at least|above|over"
LESS_THAN = r"(?:smaller|finer|less) than(?: or equal to)?|at most|up to|below|under"
PARTICLE_SIZE = r"feret|\beqpc\b|\becd\b|\besd\b|\bced\b"
SIZE = (
    r"di[aáâ]m|\bdia\b|size|durchmesser|grösse|groesse|taille|tamaño|tamanho|\bcent(re|er)\b|midpoint|"
    f"{EDGE}|{SIEVE}|{PARTICLE_SIZE}"
)
SIZE_SYMBOL = r"^(x|d|dp|[xd] ?[uom])( ?[(\[/].*)?$"
RADIUS = r"\bradi(us|i|o|en)\b|\brayon|\br\.[un]m|^rh?( ?[(\[/]| [unm]m$)"
SIZE_UNIT = (
    r"(?<![a-z])([un]m3|fl|pl|[unm]m|mi[ck]rons?|(mi[ck]ro|nano|milli)m[eè]t(er|re)s?)(?![a-z2])"
    r"|[(\[](c?m|μ|u)[)\]]|/ ?c?m$"
)
UNIT_NAMES = {"micro": "um", "mikro": "um", "nano": "nm", "milli": "mm", "um3": "um3", "u": "um"}
FOREIGN_UNIT = r"\binch|[(\[]in\.?[)\]]|å|angstr|\bpx\b|pixel"

# Amounts
ISO_SYMBOL = r"(?<![a-z])(?P<symbol>[dδ]?q|p) ?(?P<basis>[023])(?![0-9])"
COUNT = (
    r"count|number|\bnum\b|particles|pulses|anzahl|nombre|n[uú]mero|\bdn\b|^n$|"
    r"^no\.? of|\bcells\b|^n ?[(\[/%]"
)
AREA = r"area|surface|fläche"
VOLUME = r"\bvol|mass|masa|weight|\bwt\b|gewicht|poids|peso|\bdv\b|[(\[]k?g[)\]]"
SHARE = r"%|percent|prozent|pourcent|\bpct|fraction|share|proportion|anteil"
ABOVE = r"oversize|\bover\b|coarser|above|greater|larger|>|≥|\b1(00)? ?- ?q"
BELOW = r"undersize|\bunder\b|finer|passing|passant|\bpasa|tamisat|durchgang|below|\bless|smaller|<|≤"
RETAINED = r"retain|retenu|reten[it]d|retid|refus|rückstand|rueckstand|residue"
CUMULATIVE = r"\ba?[ck]um|summe"
PER_CLASS = r"freq|fréq|frec|häufig|diff|increm|\bchan\b"
PER_LOG = r"/ ?d? ?(log|ln)|per decade|\b(lg|log|ln)\b|q ?[023] ?\*"
PER_SIZE = r"/ ?[unm]m\b|per [unm]m\b|/ ?d[dx]\b|[unm]m-1"
PER_VOLUME = r"(?:/|per) ?(ml|cm-?3|cc|ul|l)\b"
RELATIVE = r"/|\bper\b|\bconc|\brate|\bnorm|\brel"
QUALIFIER = (  # words that keep their meaning beside a sample's name
    f"{SCATTER}|{LIGHT}|{CUMULATIVE}|{ABOVE}|{BELOW}|{RETAINED}"
    r"|^pore|/ ?[a-z]|^(normali[sz]ed|relative|percent)$"
)
NEVER_A_SIZE = (
    f"{COUNT}|{SHARE}|{ABOVE}|{BELOW}|{RETAINED}|{ISO_SYMBOL}|{SPECTRUM_AXIS}|{CUMULATIVE}"
    r"|density|/ ?d? ?(log|ln)|per decade|diff|increm|/ ?ml|per ml|area(?!.*diam)|median|"
    r"\b[dx][vnx]? ?\(?[159]0\b"
    r"|\b(mass|weight)\b|[(\[]k?g[)\]]"
)
