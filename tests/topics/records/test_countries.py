import pycountry
import pyogrio
import pytest

import resources
from topics.records.countries import countries_in, country_code, country_name, country_of, split_addresses

ADDRESSES = {
    "US": [
        "Peach College, Atlanta, Georgia",
        "Peach College, Atlanta, Georgia 30322.",
        "University of Georgia, Athens, Georgia, USA",
        "Peach College, Atlanta Georgia",
        "Chili Institute, Las Cruces, New Mexico",
        "Chili Institute, Las Cruces New Mexico 88003",
        "Shore College, Newark, New Jersey",
        "Corn College, Bloomington, Indiana",
        "Corn College, West Lafayette, IN",
        "Elm Clinic, Lebanon, NH",
        "Elm Univ, Dept Moss, Ann Arbor, MI 48104 USA.",
        "Elm Univ, Claremont, CA USA",
        "Oak Laboratory,Lemont,IL,USA,60439",
        "Oak Laboratory,Eureka,CA 95501",
        "Oak Laboratory, Boston, MA, U.S.A.. Electronic address: someone@example.org.",
        "Oak Clinic, Rochester, N.Y. (ABC, DE)",
        "Oak College, IrvineUnited States",
        "China Studies Centre, Providence, Rhode Island",
    ],
    "GE": ["Vine University, Tbilisi, Georgia", "Vine Univ, Kutaisi, Rep of Georgia", "Georgia"],
    "MX": ["Instituto del Maíz, Mérida, México.", "Instituto del Mar, Ensenada, Baja California"],
    "CN": ["Tea Univ, Hong Kong, Peoples R China.", "Tea Lab, Wuhan 430070, P. R. China", "Hohhot, Inner Mongolia"],
    "HK": ["Harbour College, Kowloon, Hong Kong"],
    "TW": ["Tea Lab, Taipei, Taiwan, R.O.C.", "Tea Lab, Tainan, Taiwan, Republic of China", "Hsinchu 300, Taiwan"],
    "KR": ["Seoul 151-742, Korea", "Daegu, Republic of Korea.", "Busan, Korea, Republic of", "Ulsan, Korea (South)"],
    "KP": ["Hamhung, North Korea", "Pyongyang, Korea", "Wonsan, Democratic People's Republic of Korea", "DPR Korea"],
    "ES": ["Moss Lab, Carrer Palau 3, Girona, Spain", "Palau, 3, 08002 Barcelona, España", "Granada, Espagne"],
    "FR": ["Moss Lab, Lyon, France. Both authors contributed equally."],
    "PW": ["Reef Centre, Koror, Palau"],
    "GB": ["Ely, England", "Belfast, North Ireland", "Belfast Northern Ireland", "Leeds, UK LS2 9JT", "Cardiff, Wales"],
    "IE": ["Bog College, Cork, Ireland (e-mail: someone@example.org)"],
    "AU": ["Gum College, Sydney, New South Wales", "Gum College, Herston, Qld 4006, Australia. Email."],
    "CA": ["Maple Clinic, Toronto, Ontario, Canada M5T 2S8", "Maple Clinic, London, Ontario", "Montréal, QC."],
    "NL": ["Dyke Lab, 6525 HT, Nijmegen, the Netherlands, someone@example.org, https://example.org/chile"],
    "PG": ["Goroka, Papua New Guinea", "Goroka, Papua N Guinea"],
    "GQ": ["Malabo, Equatorial Guinea"],
    "NE": ["Niamey, Niger"],
    "SS": ["Juba, South Sudan"],
    "CD": ["Kinshasa, Congo", "Goma, DEM REP CONGO", "Mbandaka, Democratic Republic Congo"],
    "CG": ["Brazzaville, Congo"],
    "AE": ["Al Ain, U Arab Emirates"],
    "BA": ["Tuzla, Bosnia & Herceg"],
    "TR": ["Izmir, Turkey", "Izmir, Turkiye"],
    "MK": ["Skopje, Macedonia", "Skopje, North Macedonia"],
    "GR": ["Fig College, Thessaloniki, Macedonia, Greece"],
    "XK": ["Prishtina, Kosovo"],
    "NA": ["Windhoek, Namibia"],
    "": [
        "",
        "Georgia Institute of Moss",
        "Moss Lab, Carrer de Palau",
        "Moss Lab, Palau, 3, Girona",
        "Moss Lab, Avenida de Francia",
        "Moss Lab, Avenida de Portugal 4",
        "Moss Lab, Granada",
        "Moss Lab, Long Island",
        "Moss Lab, Salvador",
        "University of New England",
        "Moss Lab, Bangalore, IN",
        "Moss Lab, Toronto, CA",
        "Moss Lab, Perth, WA",
        "Lab of Dr Ann Jordan",
        "someone@example.fr",
    ],
}


@pytest.mark.parametrize(("address", "code"), [(each, code) for code, some in ADDRESSES.items() for each in some])
def test_the_country_of_an_address(address, code):
    assert country_of(address) == code


def test_every_iso_name_and_code_leads_back_to_its_country():
    for country in pycountry.countries:
        code = country.alpha_2
        names = {country.name, getattr(country, "official_name", country.name), country_name(code)}
        assert {country_code(text) for text in (*names, code, code.lower(), country.alpha_3)} == {code}
        if code != "GE":
            assert {country_of(f"Moss Lab, Fernville 1234, {name}.") for name in names} == {code}


def test_every_country_of_the_world_map_has_a_name():
    codes = pyogrio.read_dataframe(resources.WORLD_MAP, read_geometry=False)["iso2"]
    assert [country_code(country_name(code)) for code in codes] == list(codes)
    assert all(country_name(code) != code for code in codes)
    assert [country_name(code) for code in ("KR", "TW", "XK", "RU", "")] == [
        "South Korea",
        "Taiwan",
        "Kosovo",
        "Russia",
        "",
    ]


@pytest.mark.parametrize(
    ("cell", "codes"),
    [
        ("NA", ["NA"]),
        ("ZA; NA", ["ZA", "NA"]),
        ("N/A", []),
        ("es|fra|es", ["ES", "FR"]),
        ("Perú, Alemania", ["PE", "DE"]),
        ("Korea, Republic of", ["KR"]),
        ("Georgia, USA", ["US"]),
        ("Moss Lab, Oslo, Norway. Tea Institute, Kunming, China.", ["NO", "CN"]),
    ],
)
def test_the_countries_of_a_cell(cell, codes):
    assert countries_in(cell) == codes


@pytest.mark.parametrize("among", [(), ("US", "GE")])
@pytest.mark.parametrize(
    "address", ["Elm Clinic, Lebanon, College Road, NH, United States", "Moss Lab, Georgia, Atlanta, United States"]
)
def test_a_namesake_does_not_end_an_address(address, among):
    assert split_addresses(address, among) == [address]
