"""The board: one component that draws a scene and sends back commands."""
