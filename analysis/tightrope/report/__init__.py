"""The reproduction report. Each source has a folder, and the modules here serve all of them."""
