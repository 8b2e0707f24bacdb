"""The last step of a review: the topic model."""

import topics
from desktop.analyses.literature import bibliometrics, selection, terms
from desktop.analyses.literature.model import options
from desktop.analyses.literature.model.presentation import present
from desktop.analyses.literature.sampler import SAMPLER, TOPIC_COUNT, sampler_keywords
from desktop.declaration.analysis import Analysis, Inputs, Step
from desktop.declaration.settings import Values
from gwcore.progress import Progress
from gwcore.translation import N_


def _run(values: Values, inputs: Inputs, progress: Progress) -> topics.TopicModel:
    k = inputs["selection"].recommended if values["k"] == "auto" else values["k"]
    return topics.fit_topics(inputs["terms"], k, **sampler_keywords(values), progress=progress)


ANALYSIS = Analysis(
    "model",
    N_("Topics"),
    N_("Finds the topics, their trends, and the sources and countries that favour them."),
    Step(6, N_("Topics")),
    (TOPIC_COUNT, *SAMPLER, *options.AFTER_THE_FIT),
    _run,
    present,
    needs=lambda values: (selection.ANALYSIS if values["k"] == "auto" else terms.ANALYSIS,),
    command=("review",),
    command_help=N_("From exports to topics: corpus, terms, the number of topics, LDA, trends, NMDS and HJ-Biplot."),
    alongside=(bibliometrics.ANALYSIS,),
    revisable=options.AFTER_THE_FIT,
    kept=True,
    invitation=N_("Press Run to find the topics.\nAny earlier step that is still to do runs first."),
)
