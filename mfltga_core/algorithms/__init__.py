"""The algorithms, each declared once. `register` lists them."""
