"""The claims and judges for Boerlin, Machens and Denève (2013)."""
