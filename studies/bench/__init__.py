"""From a laboratory's own readings to areas, λ and clearances, and those against the model."""
