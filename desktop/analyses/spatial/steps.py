"""The steps of the Spatial workspace. Within a step, analyses stand in the order of their `rank`."""

from desktop.declaration.analysis import Step
from gwcore.translation import N_

DATA_STEP = Step(1, N_("Data"))
EXPLORE_STEP = Step(2, N_("Explore"))
MODEL_STEP = Step(3, N_("Model"))
TOOLS_STEP = Step(4, N_("Tools"), numbered=False)
