"""The measures by which numbers of topics are compared. Forms read this, so it imports nothing slow."""

from dataclasses import dataclass

from gwcore.translation import N_


@dataclass(frozen=True)
class Metric:
    """`label` and `help` are marked for translation. `direction` is "high" or "low", whichever is better."""

    label: str
    help: str
    direction: str


METRICS = {
    "coherence": Metric(
        N_("Coherence"), N_("How much more often a topic's top five terms share a document than by chance."), "high"
    ),
    "npmi": Metric(N_("NPMI"), N_("How often a topic's top ten terms occur within ten terms of each other."), "high"),
    "c_v": Metric(N_("C_V"), N_("How far a topic's top ten terms keep the same company."), "high"),
    "u_mass": Metric(
        N_("UMass"), N_("How well a top term predicts the next ones in a document. It favours few topics."), "high"
    ),
    "perplexity": Metric(
        N_("Perplexity"), N_("How surprised the model is by documents it has not seen. It favours many topics."), "low"
    ),
    "griffiths": Metric(
        N_("Griffiths"), N_("The harmonic mean of the sampler's likelihoods. It favours many topics."), "high"
    ),
    "cao_juan": Metric(N_("Cao Juan"), N_("How alike the topics are, as the mean cosine between them."), "low"),
    "arun": Metric(N_("Arun"), N_("How far the topics' sizes by terms and by documents disagree."), "low"),
    "deveaud": Metric(N_("Deveaud"), N_("How different the topics are, as the mean divergence between them."), "high"),
    "stability": Metric(N_("Stability"), N_("How well the topics recur from other random starts."), "high"),
}
