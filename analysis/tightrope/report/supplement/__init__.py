"""The claims and judges for Text S1, the supplement of Boerlin et al. (2013)."""
