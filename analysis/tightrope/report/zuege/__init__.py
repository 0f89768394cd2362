"""The claims and judges for Züge et al. (2025), S1 Appendix."""
