"""The built-in literature example: made-up abstracts with planted topics, trends and preferences."""

from topics.synthetic.corpus import SyntheticCorpus, example
from topics.synthetic.exports import write_example

__all__ = ["SyntheticCorpus", "example", "write_example"]
