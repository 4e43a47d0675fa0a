"""Clustered graphs: the instances that files hold and pictures draw, and their exact optima."""
