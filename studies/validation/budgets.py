"""A paper's uncertainty budget, derived from our own pressure equation and the paper's inputs."""

from collections.abc import Mapping

from studies.uncertainty.sources import Source, Uncertain, error_source, estimate, terms


class Inputs:
    """Uncertain inputs by the paper's own names for them."""

    def __init__(self) -> None:
        self.sources: list[Source] = []

    def __call__(self, name: str, value: float, u: float) -> Uncertain:
        self.sources.append(error_source(name, u))
        return value + self.sources[-1].number

    def relative_terms(self, result: Uncertain) -> Mapping[str, float]:
        return {term.input: abs(term.contribution / estimate(result)) for term in terms(result, self.sources)}
