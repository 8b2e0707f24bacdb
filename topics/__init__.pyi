from .terms.building import build_terms
from .terms.languages import LANGUAGES, boilerplate_words
from .terms.matrix import TermMatrix, TermSettings

__all__: list[str] = ["LANGUAGES", "TermMatrix", "TermSettings", "boilerplate_words", "build_terms"]
