"""The claims and judges for Menéndez (2016)."""
