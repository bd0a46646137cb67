"""Parametric families: functions from a part's dimensions to its bare outline, upright, with its lower end at z = 0."""
