"""The Clustered Shortest-Path Tree problem."""
