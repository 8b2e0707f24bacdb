"""The country of a postal address.

Addresses are read from their end, because the names of countries also turn up in those of streets, towns,
states and institutions.
"""

import re
from collections.abc import Collection
from functools import cache, lru_cache
from itertools import chain

import pycountry

from topics.records.countries.names import country_code, english_names, key_of, translated_names, words_of
from topics.records.values import clean, distinct, fold, items

_CONTACT = re.compile(
    r"\(?\b(?:electronic address|e-?mail(?: address)?e?s?) ?(?::|\W*$)|(?<![^\s,;:(<])[^\s,;:(<@]+@[^\s,;]+|https?://\S+"
    r"|\b(?:tel|fax|phone)\b[.: ]*[+(\d][-+()\d ]+",
    re.IGNORECASE,
)
_GLUED = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z])|(?<=\d)(?=[A-Z][a-z]{2}|USA)")
_PIECE = re.compile(r"(.+?)(?:,|\. |$)")
_REMARK = re.compile(r"\([^()]*\)\W*$")
_STATE_CODE = re.compile(r"(?:^|[ ,])([A-Z])\.?([A-Z])\.?(,? \d{5}(?:-\d{4})?)?\W*$")
_INSTITUTION = re.compile(
    r"\W*and |[^,]*(?:univ|instit|d[eé]part|dept|school|cent[er]|lab|college|hospital|facult|division)", re.IGNORECASE
)
_STREET = re.compile(r"\b(?:av|avda|avenida|avenue|calle|carrer|paseo|piazza|plaza|rua|rue|via|viale)(?: de?[la]?)?$")
_LONGEST_NAME = 8

# Towns, states, streets and people bear these names too, so they count only where a country is expected.
_NAMESAKES = frozenset(
    items(
        "chad, cuba, georgia, grenada, guadeloupe, holland, jamaica, jersey, jordan, lebanon, macedonia, mali, "
        "palau, palestine, panama, peru, stlucia, stmartin, stvincent, sthelena, us, gb, roc, prc, drc, rok",
        ",",
    )
)
# In other languages these countries are also places elsewhere, as are Granada, Salvador and Long Island.
_NAMESAKES_IN_TRANSLATION = ("DM", "GD", "GP", "IS", "LC", "MF", "MU", "SH", "SV")

# A name that two places share, with the signs of each and the reading when there are none.
_SHARED_NAMES = {
    "georgia": (
        {
            "GE": r"tbilis+i|kutaisi|batumi|rustavi|telavi|zugdidi|gori|abastumani|georgian|ilia|caucasus",
            "US": r"3[01]\d{3}|atlanta|athens|augusta|savannah|macon|decatur|statesboro|kennesaw|marietta|columbus"
            r"|tifton|griffin|valdosta|carrollton|emory|georgia (?:tech|state|southern|institute)",
        },
        "",
    ),
    "korea": ({"KP": "pyongyang"}, "KR"),
    "congo": ({"CD": "kinshasa|lubumbashi|kisangani|bukavu|goma"}, "CG"),
}
# American states whose codes also end addresses elsewhere, with the places that settle the matter.
_CONTESTED_STATES = {
    "AR": "arkansas|fayetteville|little rock",
    "CA": "california|stanford|berkeley|los angeles|san francisco|san diego|san jose|santa barbara|santa clara"
    "|santa cruz|palo alto|pasadena|irvine|davis|la jolla|mountain view|livermore|riverside|sacramento|oakland",
    "CO": "colorado|boulder|denver|fort collins|aurora|golden",
    "DE": "delaware|newark|wilmington",
    "ID": "idaho|boise",
    "IL": "illinois|chicago|urbana|champaign|evanston|argonne|lemont",
    "IN": "indiana|indianapolis|lafayette|bloomington|notre dame",
    "MA": "massachusetts|boston|cambridge|amherst|worcester|lowell|medford|waltham|woods hole",
    "TN": "tennessee|nashville|memphis|knoxville|oak ridge",
    "WA": "washington|seattle|redmond|richland|pullman|spokane",
}
_PROVINCE = {"CA": re.compile(r", ?(?:ON|QC|AB|MB)\b[^a-z]*$"), "AU": re.compile(r"\b(?:NSW|QLD)\b[^a-z]*$")}


def countries_in(text: str) -> list[str]:
    """The countries of a cell that holds a list of codes, names or addresses, in their order."""
    found: list[str] = []
    # Cleaning would take Namibia's code for a missing value.
    for part in re.split("[;|]", clean(text) or text):
        listed = [country_code(name) for name in part.split(",")]
        if code := country_code(part):
            found.append(code)
        elif all(listed) and listed != ["GE", "US"]:
            found += listed
        else:
            found += map(country_of, split_addresses(part))
    return distinct(found)


def split_addresses(text: str, among: Collection[str] = ()) -> list[str]:
    """The addresses in `text`, which may be joined by semicolons or, after a country, by commas or full stops.

    `among` gives the countries that the addresses are known to lie in, if they are known.
    """
    addresses = []
    for run in items(text):
        start = 0
        for piece in _PIECE.finditer(run):
            if _whole_name(piece[1]) and _starts_another(
                address := run[start : piece.end(1)], run[piece.end() :], among
            ):
                addresses.append(address.strip())
                start = piece.end()
        addresses.append(run[start:].strip())
    return addresses


def country_of(address: str, *, bare_states: bool = False) -> str:
    """The country of one address.

    A closing "CA" or "IN" may be a state or a country. It counts as a state before a ZIP code, after a well-known
    place in that state, or if `bare_states` says that the source abbreviates states and spells countries out.
    """
    address = clean(address)
    if any(sign in address for sign in ("@", ":", "+", "mail")):
        address = _CONTACT.sub(" ", address)
    return _read_from_end(address, bare_states) or _read_from_end(_REMARK.sub("", address), bare_states)


def _read_from_end(address: str, bare_states: bool) -> str:
    parts = address.split(",")
    while parts and not _name_words(parts[-1]):
        parts.pop()
    if not parts:
        return ""
    last = "".join(_name_words(parts[-1]))
    # ISO's inverted names hold a comma, as in "Korea, Republic of".
    if len(parts) > 1 and (code := english_names().get("".join(_name_words(parts[-2])) + last)):
        return code
    if last in _SHARED_NAMES and len(parts) > 1:
        return _by_signs(last, address) or (english_names()[last] if bare_states else "")
    if code := _whole_name(parts[-1]) or _closing_name(parts[-1]):
        return code
    if (state := _STATE_CODE.search(address)) and (letters := state[1] + state[2]) in _us_state_codes():
        settled = state[3] or bare_states or letters not in _CONTESTED_STATES
        return "US" if settled or _mentions(address, _CONTESTED_STATES[letters]) else ""
    earlier = (_whole_name(piece) for piece in reversed(_PIECE.findall(address)) if not _is_namesake(piece))
    provinces = (code for code, province in _PROVINCE.items() if province.search(address))
    return next(filter(None, chain(provinces, earlier)), "")


def _starts_another(address: str, rest: str, among: Collection[str]) -> bool:
    """Whether `rest` is a new address, given that `address` ends in something that is also a country's name."""
    following = [part for part in rest.split(",") if _name_words(part)]
    if len(following) < 2 or _whole_name(following[0]):
        return False
    if among:
        return country_of(address) in among
    return bool(_INSTITUTION.match(rest)) and not _is_namesake(address.rpartition(",")[2])


def _is_namesake(part: str) -> bool:
    return "".join(_name_words(part)) in _NAMESAKES


def _mentions(address: str, places: str) -> bool:
    return bool(re.search(rf"\b(?:{places})\b", fold(address)))


def _by_signs(name: str, address: str) -> str:
    signs, otherwise = _SHARED_NAMES[name]
    return next((code for code, places in signs.items() if _mentions(address, places)), otherwise)


@lru_cache(maxsize=1 << 14)
def _name_words(part: str) -> tuple[str, ...]:
    """The words of a part of an address, less its postcode."""
    return tuple(word for word in words_of(part) if word.isalpha())


def _whole_name(part: str) -> str:
    return english_names().get("".join(_name_words(part)), "")


@lru_cache(maxsize=1 << 14)
def _closing_name(part: str) -> str:
    """The country whose name, or that of one of its states, ends `part`. The longest name wins: New Mexico."""
    words = _name_words(_GLUED.sub(" ", part))
    if words[-1:] == ("usa",):
        return "US"
    for start in range(max(len(words) - _LONGEST_NAME, 0), len(words)):
        key = "".join(words[start:])
        if _STREET.search(" ".join(words[:start])):
            break
        if key in _regions():
            return _regions()[key]
        if key in english_names() and key not in _NAMESAKES:
            return _by_signs(key, part) if key in _SHARED_NAMES else english_names()[key]
    if words[-1:] == ("georgia",):
        return _by_signs("georgia", part)
    code = translated_names().get("".join(words), "")
    return "" if code in _NAMESAKES_IN_TRANSLATION else code


@cache
def _regions() -> dict[str, str]:
    """The states and provinces that authors write in place of their country, and regions named after another."""
    states = {
        key_of(state.name): country
        for country in ("US", "CA", "AU")
        for state in pycountry.subdivisions.get(country_code=country) or ()
        if key_of(state.name) not in english_names() and state.name != "Victoria"
    }
    unclear = ("newengland", "newguinea", "gulfmexico", "serbiamontenegro")
    return states | {"innermongolia": "CN", "bajacalifornia": "MX"} | dict.fromkeys(unclear, "")


@cache
def _us_state_codes() -> frozenset[str]:
    states = pycountry.subdivisions.get(country_code="US") or ()
    return frozenset(state.code.removeprefix("US-") for state in states if state.type != "Outlying area")
