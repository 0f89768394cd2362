"""The claims and judges for Urdu et al. (2025), on the E-I network of Koren et al."""
