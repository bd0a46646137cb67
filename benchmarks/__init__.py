"""Speed, memory and robustness, measured. Nothing here is part of the package."""
