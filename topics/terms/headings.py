"""Cuts the section headings out of structured abstracts."""

import re

_HEADING_WORDS = """
    abstract acquisition aim aims analysis application applications approach areas article assessment availability
    background case cases clinical collection conclusion conclusions context covered criteria data dataset description
    design disclosures discussion eligibility evidence expert exposure exposures extraction finding findings funding
    goal goals graphical highlights hypothesis impact implementation implication implications importance interpretation
    intervention interventions introduction key keywords level limitation limitations location main major managerial
    material materials measure measurement measurements measures message method methodology methods motivation novelty
    objective objectives observations opinion originality outcome outcomes overall participants patients population
    practical practice presentation primary principal problem procedure procedures purpose purposes question rationale
    recent recommendations registration relevance report research result results review sample scope search secondary
    selection setting settings significance social source sources statement statistical study subjects summary synthesis
    systematic theoretical trial type value words work
    antecedentes conclusión conclusiones discusión introducción materiales método métodos metodología objetivo objetivos
    resultados resumen conclusão conclusões discussão introdução metodologia resumo contexte méthode méthodes objectif
    objectifs résultats résumé ergebnisse hintergrund methode methoden schlussfolgerung schlussfolgerungen ziel
    zusammenfassung conclusioni metodi obiettivi obiettivo risultati выводы заключение материалы методы результаты цель
"""
_HEADINGS = frozenset(_HEADING_WORDS.split())
_LINKS = frozenset({"and", "of", "the", "for", "s", "y", "e", "et", "und", "и"})
_WORDS = re.compile(r"[^\W\d_]+")

# A short opening of a sentence, up to a colon or dash. Whether it is a heading depends on its words.
_PUNCTUATED = re.compile(r"(?<=[.!?;:)]) *([^\W\d_][^.!?;:\d]{1,60}?) *(?::|[-–—] |—)")
# Databases also drop the colon, or even the space. Then only the surest headings count, before a capital.
_SURE = (
    r"(?:Abstract|Summary|Background|Introduction|Purpose|Objectives?|Aims?|(?:Materials?|Patients) and [Mm]ethods"
    r"|Methods?|Methodology|Results|Findings|Discussion|Conclusions?|Design/[Mm]ethodology/[Aa]pproach"
    r"|Originality/[Vv]alue|(?:Practical |Social |Managerial |Research limitations/)[Ii]mplications)"
)
_BARE = re.compile(rf"\. ?{_SURE}(?: and {_SURE})?[.-]? ?(?=[A-Z])")
_LANGUAGE_LABEL = re.compile(r"(?<=\.) ?(?:espa[nñ]ol|English|portugu[eê]s|fran[cç]ais|catal[aà])(?=[A-Z][a-z ])")


def strip_headings(text: str) -> str:
    # With a full stop in front, the first sentence starts as the others do.
    text = "." + text
    if ":" in text or "- " in text or not text.isascii():
        text = _PUNCTUATED.sub(_unless_prose, text)
    if text[1:2].islower() or text.startswith(".English"):
        text = _LANGUAGE_LABEL.sub(" ", text)
    return _BARE.sub(". ", text)[1:].strip()


def _unless_prose(match: re.Match[str]) -> str:
    words = [word for word in _WORDS.findall(match[1].lower()) if word not in _LINKS]
    known = [word in _HEADINGS for word in words]
    is_heading = match[1][0].isupper() and any(known) and (all(known) or match[1].isupper())
    return " " if is_heading else match.group()
