import pytest

from tests.topics.terms.helpers import terms_of
from topics.terms.cleaning import clean_abstract

PROSE = "Beavers build dams that slow the river. Their ponds shelter frogs during long droughts."


@pytest.mark.parametrize(
    "notice",
    [
        "© 2017 Imaginary Press B.V.",
        "©2016. Fictional Union. All Rights Reserved.",
        "© The Author(s) 2024.",
        "© 2019, © 2019 The Author(s). Published by Nowhere UK Limited, trading as Pretend & Co.",
        "© (2012) Invented Publications, Atlantis.",
        "© Nowhere-Verlag Atlantis 2007.",
        "©, 2015, Society of Fictional Engineering. All right reserved.",
        "© 1983-2012 IEEE.",
        "(C) 2018 Imaginary Press B.V. All rights reserved.",
        "(c) 2006 Imaginary Press Ltd.",
        "(C) The Authors, 2020.",
        "(C)& nbsp;2022 Imaginary Press B.V.",
        "& COPY; 2023 Imaginary Press Ltd.",
        "&#169; 2023 Imaginary Press Ltd.",
        "Copyright (C) 2008 Pretend & Sons, Ltd.",
        "Crown Copyright © 2009 Published by Imaginary Press.",
        "Copyright 2012 ACM.",
        "Copyright is held by the owner/author(s).",
        "Published by Imaginary Press B.V.",
        "2021 The Authors. Published by Imaginary Press B.V.",
        "(PsycInfo Database Record (c) 2021 APA, all rights reserved).",
        "This article is protected by copyright. All rights reserved.",
        "© 2020 by the authors. Licensee Nowhere, Atlantis. This article is an open access article distributed under "
        "the terms of a Creative Commons licence (https://example.org/by/4.0/), which lets anyone copy and share it.",
    ],
)
@pytest.mark.parametrize("space", [" ", ""])
def test_a_closing_notice_goes_and_the_prose_stays(notice, space):
    assert clean_abstract(PROSE + space + notice) == PROSE


@pytest.mark.parametrize(
    "notice", ["© 2017 Imaginary Press B.V. ", "© 2016 IEEE.", "© 2018 Imaginary Press Ltd ", "(C) 2019 The Authors. "]
)
def test_an_opening_notice_goes_and_the_prose_stays(notice):
    assert clean_abstract(notice + PROSE) == PROSE


def test_a_notice_needs_no_full_stop_before_it():
    assert clean_abstract(PROSE[:-1] + " (C) 2016 Imaginary Press Inc.") == PROSE[:-1]


@pytest.mark.parametrize(
    "text",
    [
        "We study (a) the first, (b) the second and (c) the third case.",
        "There are three: (A) Dams. (B) Ponds. (C) Lodges.",
        "Floods came in (a) 2001 Paris, (b) 2010 Rome and (c) 2015 Lima.",
        "Soils store carbon (C) and nitrogen (N).",
        "The model runs in Beaverlab© and Otter © on any laptop.",
        "Copyright law shapes music. Copyright holders rarely sue.",
        "Purpose-built ponds fall under the law on Copyright (1976) and patents.",
        "Published by the council in 2015, the survey lists every dam.",
        "Open access articles are cited more than those published by societies.",
        "Three groups were formed: beavers, otters and voles.",
        "Social networks matter. Location Based Services need maps.",
        "Results show that dams help. Background noise was low.",
        "Depth was <a metre and width >two, at a cost of $5 to $10 for R&D.",
    ],
)
def test_prose_that_looks_like_a_notice_heading_or_markup_is_kept(text):
    assert clean_abstract(text) == text


@pytest.mark.parametrize(
    "text",
    [
        "BACKGROUND: Beavers. MATERIALS AND METHODS: Dams. CLINICAL RELEVANCE: Ponds.",
        "Objective(s): Beavers. Design, setting, and participants: Dams. Main outcome measures: Ponds.",
        "Purpose - Beavers. Design/methodology/approach - Dams. Originality/value – Ponds.",
        "Purpose Beavers. Design/methodology/approach Dams. Practical implications Ponds.",
        "BackgroundBeavers.MethodsDams.ResultsPonds.",
        "Abstract Beavers. Dams. Ponds.",
        "espanolBeavers. Dams. Ponds.",
        "<jats:title>Rationale</jats:title><jats:p>Beavers</jats:p><jats:p>Dams. <i>Ponds</i></jats:p>",
        "&lt;p&gt;Beavers&amp;nbsp;&lt;br/&gt;&lt;b&gt;Dams&lt;/b&gt;. Ponds&lt;/p&gt;",
        r"\textbf{Beavers} $\alpha_i \leq x$ dams $n$ ponds \cite{otter}",
        "Beavers (https://example.org/otter) dams www.example.org ponds, otter@example.org doi:10.5555/otter",
    ],
)
def test_headings_markup_and_addresses_leave_only_the_words(text):
    assert terms_of(text, boilerplate=False) == {"beavers", "dams", "ponds"}


@pytest.mark.parametrize("written", ["CO2", "CO₂", "CO<sub>2</sub>", "CO<inf>2</inf>", "CO$_2$", "CO$_{2}$"])
def test_subscripts_stay_in_their_word(written):
    assert terms_of(f"{written} flux") == {"CO2", "flux", "CO2 flux"}


def test_accents_are_read_from_entities_tex_and_combining_marks():
    assert terms_of(r"G&#x00F6;ttingen, G{\"o}ttingen, " + "Go\u0308ttingen") == {"göttingen"}


def test_a_placeholder_is_not_an_abstract():
    assert clean_abstract("[No abstract available]") == ""
